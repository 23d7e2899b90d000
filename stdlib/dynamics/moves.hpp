// What can happen in one step from a box of states: the control is chosen, then the disturbance.
#pragma once

#include <array>

#include "stdlib/dynamics/cell_tree.hpp"
#include "stdlib/dynamics/system.hpp"

namespace pav::dynamics {

// Whether steps end in some good set: each of them is defined and does, or none does.
enum class Verdict : std::uint8_t { Good, Bad, Doubtful };

// A move is a piece of the controls. It has an arc for each of some pieces that cover the
// disturbances, and for some samples of them. An arc's image is computed once.
struct Arc {
  const Piece* control = nullptr;
  const Piece* disturbance = nullptr;
  std::uint32_t next = 0;         // of the same move, or 0
  NodeId home = CellTree::kRoot;  // for `CellTree::survey`
  Landing landing = Landing::Never;
  Verdict verdict = Verdict::Doubtful;
  Verdict of_move = Verdict::Doubtful;
  bool is_listed = false;
  bool is_assessed = false;
  bool is_replaced = false;  // by its parts
  bool is_move = false;      // it is the first arc of a move that has not been replaced
};

// The arcs of one box, in a `MoveStore`. They are numbered from 1.
struct Moves {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
};

// All in two arrays, so that millions of boxes are copied or released at once.
class MoveStore {
 public:
  explicit MoveStore(const System& system) : system_(&system), dimension_(system.dimension()) {}

  Moves add(const Interval* box);

  // For a part of the box of `whole`. If `drops_bad`, it may leave out the controls that were bad.
  Moves add_part(const Interval* box, Moves whole, bool drops_bad);

  void remove(Moves moves);

  const Interval* box(Moves moves) const { return &sides_[moves.first * dimension_]; }
  void prefetch(Moves moves) const;

  // Lists the images that are not yet known. They must be computed before any other change.
  void list_trials(Moves moves, std::vector<Trial>& trials);

  // Good if some move is good, and bad if every control is bad. `assess(number, arc, image)` gives
  // the verdict on an arc, which is kept until `forget`. Unless `judges_all`, it stops at the first
  // good move.
  template <class Assess>
  Verdict judge(Moves moves, Assess assess, bool judges_all = false) {
    Verdict result = Verdict::Bad;
    for (std::uint32_t move = 1; move <= moves.count; ++move) {
      Arc& head = arc(moves, move);
      if (!head.is_move) continue;
      head.of_move = judge_move(moves, move, assess);
      if (head.of_move == Verdict::Good) {
        result = Verdict::Good;
        if (!judges_all) break;
      } else if (head.of_move == Verdict::Doubtful && result == Verdict::Bad) {
        if (!head.control->is_sample) result = Verdict::Doubtful;
      }
    }
    return result;
  }

  void forget(Moves moves, std::uint32_t number) { arc(moves, number).is_assessed = false; }

  // Calls `visit(control, verdict)` for each move, as last judged.
  template <class Visit>
  void for_each_move(Moves moves, Visit visit) const {
    for (const Arc& arc : std::span(arcs_).subspan(moves.first + 1, moves.count)) {
      if (arc.is_move) visit(*arc.control, arc.of_move);
    }
  }

  // Cuts once the doubtful pieces whose effect is more than `share` of the box's width, unless
  // `budget` arcs have been added already. Returns whether it cut any.
  bool refine(Moves& moves, double share, std::size_t budget);

 private:
  Arc& arc(Moves moves, std::uint32_t number) { return arcs_[moves.first + number]; }
  Interval* image(Moves moves, std::uint32_t number) {
    return &sides_[(moves.first + number) * dimension_];
  }

  template <class Assess>
  Verdict judge_move(Moves moves, std::uint32_t move, Assess& assess) {
    Verdict result = arc(moves, move).control->certain ? Verdict::Good : Verdict::Doubtful;
    for (std::uint32_t at = move; at != 0; at = arc(moves, at).next) {
      Arc& one = arc(moves, at);
      if (one.is_replaced) continue;
      if (!one.is_assessed) one.verdict = assess(at, one, image(moves, at));
      one.is_assessed = true;
      if (one.verdict == Verdict::Bad && one.disturbance->certain) return Verdict::Bad;
      if (one.verdict != Verdict::Good && !one.disturbance->is_sample) result = Verdict::Doubtful;
    }
    return result;
  }

  Moves allocate(std::size_t count);
  void add_arc(Moves& moves, std::uint32_t move, const Piece& control, const Piece& disturbance,
               std::uint32_t wider);
  void start_arc(Moves moves, std::uint32_t number, std::uint32_t move, const Piece& control,
                 const Piece& disturbance);
  void inherit(Moves moves, std::uint32_t number, Moves from, std::uint32_t wider);
  void choose_moves_to_carry(Moves whole);
  void refine_move(Moves& moves, std::uint32_t move, double least_effect);
  void cut_control(Moves& moves, std::uint32_t move);

  const System* system_;
  std::size_t dimension_;

  // A box has a run of places whose length is a power of two. The first holds the box itself.
  std::vector<Arc> arcs_;
  std::vector<Interval> sides_;
  std::array<std::vector<std::uint32_t>, 33> spare_runs_;

  std::vector<std::uint32_t> carried_;  // working room
};

}  // namespace pav::dynamics
