// A game between the controls and the disturbances, on the cells of a set of states.
//
// One side tries to force the state into the marked cells. With a target that is the controls, and
// the marked cells are won. With none it is the disturbances, the marked cells are lost, and so is
// a step that leaves the set. Either way marks only spread, and a cell is looked at again only when
// a mark appears in a part of the tree that one of its images meets.
#pragma once

#include <deque>

#include "stdlib/dynamics/cell_tree.hpp"
#include "stdlib/dynamics/moves.hpp"

namespace pav::dynamics {

// The first three cover the set, and each is true on its faces too.
struct Outcome {
  Subpaving forced;    // the state can be forced into the target, or out of the set
  Subpaving free;      // the other side can prevent that for ever
  Subpaving boundary;  // not known
  Subpaving law;       // states and controls that lead to the target, in any order of use
};

class Arena {
 public:
  // `make_system` is given the hull of the set. Throws an `Error` unless the sets have these axes.
  Arena(const Axes* axes, const Subpaving& set, const std::optional<Subpaving>& target,
        const std::function<SystemPtr(const Box&)>& make_system);

  const Axes* axes() const { return tree_.axes(); }

  // Bisects the open cells that lie in a box of `to_cut`, and marks without proof those in a box of
  // `to_assume`. Then marks every cell from which the state can be forced into marked ones, and
  // returns the open cells that have become doubtful. After a stop it leaves the rest undone.
  Subpaving spread(const Subpaving& to_cut, const Subpaving& to_assume);

  // `free` is empty for as long as any open cell is doubtful, or has not been looked at.
  Outcome verdicts() const;

  // For a search that only follows orbits forward. Throws an `Error` after a `spread`.
  CellTree& unplayed_cells();
  const System& system() const { return *system_; }

 private:
  static constexpr std::uint32_t kNone = UINT32_MAX;

  struct NodeData {
    Moves moves;  // of an open cell
    std::uint32_t watchers = kNone;
    bool is_cell = false;
    bool is_queued = false;
    bool is_doubtful = false;
    bool touches_target = false;
  };

  // Arcs whose verdicts hold until one node gets its first mark: a link in a list of them.
  struct alignas(64) Watchers {
    struct Entry {
      NodeId cell;
      std::uint32_t arc;
    };
    std::uint32_t next = kNone;
    std::uint32_t count = 0;
    std::array<Entry, 7> entries{};
  };

  CellTree first_cells(const Axes* axes, const Subpaving& set, const Subpaving& target);
  bool meets_target(const Interval* box) const;
  bool is_certainly_in_set(const Interval* box);
  void start();
  void add_cell(NodeId cell, Moves moves, bool may_touch_target);
  void remove_cell(NodeId cell);
  void enqueue(NodeId cell);
  std::vector<NodeId> cells_in(const Subpaving& boxes) const;
  void bisect(NodeId cell);
  void mark(NodeId cell);
  void wake_watchers(NodeId changed);
  void watch(NodeId watched, Watchers::Entry entry);
  Verdict assess(Watchers::Entry entry, Arc& arc, const Interval* image);
  void examine(NodeId cell);
  void examine_some();

  using TreePtr = std::shared_ptr<const CellTree>;

  // The cells tile all that may be in the set, and those of the target are certain to be in both.
  // These two are null if they would say no more.
  TreePtr certain_set_;
  TreePtr possible_target_;
  CellTree tree_;
  SystemPtr system_;
  FringePtr fringe_;
  MoveStore store_;
  bool has_target_;
  bool has_started_ = false;
  bool has_assumed_ = false;
  bool was_stopped_ = false;

  std::vector<NodeData> data_;
  std::vector<const Piece*> winning_controls_;  // by node
  std::vector<Watchers> watchers_;
  std::vector<std::uint32_t> spare_watchers_;
  std::deque<NodeId> queue_;
  std::size_t doubtful_count_ = 0;

  // What the last `spread` returned, or the present one will.
  std::vector<NodeId> newly_doubtful_;
  std::vector<Interval> their_boxes_;

  // Working room.
  CellTree::Survey survey_;
  CellTree::Survey other_survey_;
  std::vector<Trial> trials_;
  std::vector<Interval> box_;
};

}  // namespace pav::dynamics
