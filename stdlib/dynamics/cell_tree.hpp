// A set of states, tiled by closed cells that can be cut and marked. The cells are the leaves of a
// tree of cuts, and each node knows what kinds of cell lie below it. So a question about a box
// opens only the nodes where kinds meet, however many cells the box covers.
#pragma once

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "stdlib/subpaving/precision.hpp"
#include "stdlib/subpaving/subpaving.hpp"

namespace pav::dynamics {

using NodeId = std::uint32_t;

using Kinds = std::uint8_t;
inline constexpr Kinds kVoid = 1;  // not in the set, though a face may be
inline constexpr Kinds kOpen = 2;
inline constexpr Kinds kTarget = 4;
inline constexpr Kinds kProved = 8;
inline constexpr Kinds kAssumed = 16;
inline constexpr Kinds kMarked = kTarget | kProved | kAssumed;

// The side that `bisect` would cut under that precision, if its size is `least` or more.
std::optional<std::size_t> side_to_cut(const Interval* box, const Axes& axes, const Precision& eps,
                                       double least);

// The same, unless the box is small.
std::optional<std::size_t> side_to_cut(const Interval* box, const Axes& axes, const Precision& eps);

// Boxes have the sides of `axes()`, with integer bounds on an integer axis.
class CellTree {
 public:
  static constexpr NodeId kRoot = 0;

  // The cells tile `set`. Those of its part in `target` are `kTarget`, and the rest are open.
  // Throws an `Error` if the axes do not match.
  CellTree(const Axes* axes, const Subpaving& set, const Subpaving& target);

  const Axes* axes() const { return hull_.axes; }
  const Box& hull() const { return hull_; }
  std::size_t size() const { return nodes_.size(); }
  bool has_flat_cells() const { return has_flat_cells_; }
  Kinds kinds(NodeId node) const { return nodes_[node].kinds; }

  struct Survey {
    Kinds kinds = 0;
    bool has_tie = false;      // the box may touch other cells
    std::vector<NodeId> open;  // nodes, all open, that hold the open cells among them
  };

  // Finds cells that cover the part of `box` in the set, and leaves out those that it can of the
  // cells that `box` only touches. Without `kVoid`, all of `box` is in the set. The search ends
  // early, and proves nothing, once it has both an open and a marked cell.
  // It starts at `home`, and moves that down to a node that will do for any part of `box` too.
  void survey(const Interval* box, NodeId& home, Survey& found) const;

  // A node that meets `box`, if only on a face, and whose cells are all of this kind.
  std::optional<NodeId> find_touching(const Interval* box, Kinds kind, NodeId home = kRoot) const;

  // Adds to `found` the open cells that may lie in `box`.
  void find_open(const Interval* box, std::vector<NodeId>& found) const;

  // Cuts an open cell, given its side on that axis. The lower half is returned, and the upper one
  // is the next node. Their sides are put in `halves`.
  NodeId cut(NodeId cell, std::size_t axis, Interval side, std::pair<Interval, Interval>& halves);

  // Calls `changed(node)` for each node that had no marked cell until now.
  template <class Changed>
  void mark(NodeId cell, Kinds kind, Changed changed) {
    for (NodeId node = cell; nodes_[node].kinds != kind;) {
      const bool was_clear = (std::exchange(nodes_[node].kinds, kind) & kMarked) == 0;
      if (was_clear) changed(node);
      if (node == kRoot) break;
      node = parents_[node];
      kind = nodes_[nodes_[node].lower].kinds | nodes_[nodes_[node].lower + 1].kinds;
    }
  }

  // Makes a target of the part of `box` in the set, and of less than `eps` more on each side. Adds
  // the cells that it marks to `added`.
  void cover(const Interval* box, const Precision& eps, SubpavingBuilder& added);

  // Calls `visit(node, box)` for each cell that is not void. Cells that `cut` made from one node
  // are given as that node if `is_whole(kinds)`.
  using Visitor = std::function<void(NodeId, std::span<const Interval>)>;
  void for_each_cell(const std::function<bool(Kinds)>& is_whole, const Visitor& visit) const;

 private:
  // On an integer axis the cut lies half way between two integers.
  struct Node {
    double cut = 0;
    NodeId lower = 0;  // 0 for a cell
    std::uint16_t axis = 0;
    Kinds kinds = kOpen;
  };
  class Builder;

  NodeId add_children(NodeId node, std::size_t axis, double cut);
  std::pair<Interval, Interval> sides_of_children(const Node& node, Interval side) const;
  bool meets_hull(const Interval* box) const;
  NodeId descend(NodeId start, const Interval* box) const;
  Kinds survey_from(NodeId start, const Interval* box, Survey& found) const;
  std::optional<NodeId> find_touching_from(NodeId start, const Interval* box, Kinds kind) const;
  void find_open_from(NodeId start, const Interval* box, std::vector<NodeId>& found) const;
  void cover_from(NodeId start, std::vector<Interval>& bounds, const Interval* box,
                  const Precision& eps, SubpavingBuilder& added);

  Box hull_;
  std::vector<Node> nodes_;
  std::vector<NodeId> parents_;
  std::size_t first_size_ = 0;  // before any `cut`
  bool has_flat_cells_ = false;
};

}  // namespace pav::dynamics
