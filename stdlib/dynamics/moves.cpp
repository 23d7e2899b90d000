#include "stdlib/dynamics/moves.hpp"

#include <bit>
#include <utility>

#include "stdlib/base/error.hpp"
#include "stdlib/base/memory.hpp"

namespace pav::dynamics {

Moves MoveStore::allocate(std::size_t count) {
  const std::size_t end = arcs_.size() + std::bit_ceil(count + 1);
  if (end > UINT32_MAX) throw Error("there are too many cells and inputs; use a larger eps");
  Moves moves{static_cast<std::uint32_t>(arcs_.size()), static_cast<std::uint32_t>(count)};
  if (auto& spare = spare_runs_[std::bit_width(count)]; !spare.empty()) {
    moves.first = spare.back();
    spare.pop_back();
    return moves;
  }
  if (end > arcs_.capacity()) {
    require_memory(static_cast<double>(end * (sizeof(Arc) + dimension_ * sizeof(Interval))),
                   "the images of the cells");
  }
  arcs_.resize(end);
  sides_.resize(end * dimension_);
  return moves;
}

void MoveStore::remove(Moves moves) {
  spare_runs_[std::bit_width(moves.count)].push_back(moves.first);
}

void MoveStore::prefetch(Moves moves) const {
  __builtin_prefetch(arcs_.data() + moves.first + 1);
  __builtin_prefetch(sides_.data() + moves.first * dimension_);
}

// The first arc of a move has the move's number.
void MoveStore::start_arc(Moves moves, std::uint32_t number, std::uint32_t move,
                          const Piece& control, const Piece& disturbance) {
  Arc& added = arc(moves, number) = {&control, &disturbance};
  added.is_move = number == move;
  if (number != move) added.next = std::exchange(arc(moves, move).next, number);
}

// The image will be cut back to the wider one, so a search for it can start where that did.
void MoveStore::inherit(Moves moves, std::uint32_t number, Moves from, std::uint32_t wider) {
  arc(moves, number).home = arc(from, wider).home;
  std::copy_n(image(from, wider), dimension_, image(moves, number));
}

// The first arcs are those of the roots, control by control.
Moves MoveStore::add(const Interval* box) {
  const Moves moves = allocate(system_->controls().size() * system_->disturbances().size());
  std::copy_n(box, dimension_, image(moves, 0));
  std::fill_n(image(moves, 1), moves.count * dimension_, Interval::entire());
  std::uint32_t number = 1;
  for (const auto& control : system_->controls()) {
    const std::uint32_t move = number;
    for (const auto& disturbance : system_->disturbances())
      start_arc(moves, number++, move, *control, *disturbance);
  }
  return moves;
}

// Pieces that were cut where the marks used to end would pile up, so unless the bad ones can be
// dropped, or when there are many, a part starts from the roots again.
Moves MoveStore::add_part(const Interval* box, Moves whole, bool drops_bad) {
  constexpr std::size_t kMostCarried = 64;
  const std::size_t roots = system_->controls().size() * system_->disturbances().size();
  if (drops_bad) choose_moves_to_carry(whole);
  if (!drops_bad || carried_.size() > roots + kMostCarried) {
    const Moves moves = add(box);
    for (std::uint32_t at = 1; !drops_bad && at <= roots; ++at) inherit(moves, at, whole, at);
    return moves;
  }
  const Moves moves = allocate(carried_.size());
  std::copy_n(box, dimension_, image(moves, 0));
  for (std::uint32_t at = 1, move = 1; at <= moves.count; ++at) {
    const Arc& wider = arc(whole, carried_[at - 1]);
    if (at > 1 && wider.control != arc(moves, move).control) move = at;
    start_arc(moves, at, move, *wider.control, *wider.disturbance);
    inherit(moves, at, whole, carried_[at - 1]);
  }
  return moves;
}

// Of the samples of controls, those of the roots and of the last cuts are worth keeping.
void MoveStore::choose_moves_to_carry(Moves whole) {
  std::uint32_t deepest = 0;
  for_each_move(whole, [&](const Piece& control, Verdict verdict) {
    if (verdict != Verdict::Bad && !control.is_sample) deepest = std::max(deepest, control.depth);
  });
  carried_.clear();
  for (std::uint32_t move = 1; move <= whole.count; ++move) {
    const Arc& head = arc(whole, move);
    if (!head.is_move || head.of_move == Verdict::Bad) continue;
    if (head.control->is_sample && head.control->depth > 1 && head.control->depth < deepest)
      continue;
    for (std::uint32_t at = move; at != 0; at = arc(whole, at).next) {
      if (!arc(whole, at).is_replaced) carried_.push_back(at);
    }
  }
}

void MoveStore::add_arc(Moves& moves, std::uint32_t move, const Piece& control,
                        const Piece& disturbance, std::uint32_t wider) {
  if (std::has_single_bit(moves.count + 1)) {
    const Moves old = std::exchange(moves, {allocate(moves.count + 1).first, moves.count});
    std::copy_n(&arc(old, 1), old.count, &arc(moves, 1));
    std::copy_n(image(old, 0), (old.count + 1) * dimension_, image(moves, 0));
    remove(old);
  }
  start_arc(moves, ++moves.count, move, control, disturbance);
  inherit(moves, moves.count, moves, wider);
}

void MoveStore::list_trials(Moves moves, std::vector<Trial>& trials) {
  for (std::uint32_t at = moves.count; at > 0 && !arc(moves, at).is_listed; --at) {
    Arc& one = arc(moves, at);
    one.is_listed = true;
    trials.push_back({box(moves), one.control->sides.data(), one.disturbance->sides.data(),
                      image(moves, at), &one.landing});
  }
}

bool MoveStore::refine(Moves& moves, double share, std::size_t budget) {
  if (!system_->has_ranges()) return false;
  const double width = system_->size_of(box(moves));
  budget += system_->controls().size() * system_->disturbances().size();
  const std::uint32_t count = moves.count;
  for (std::uint32_t move = 1; move <= count && moves.count < budget; ++move) {
    if (arc(moves, move).is_move && arc(moves, move).of_move == Verdict::Doubtful)
      refine_move(moves, move, share * width);
  }
  return moves.count > count;
}

// A root is always cut, for its samples. Those of the disturbances come first: without them hardly
// any control could be refuted. While a sample is in doubt the move cannot be good, and the doubt
// comes from the box or the control. Otherwise the piece with the larger effect goes first.
void MoveStore::refine_move(Moves& moves, std::uint32_t move, double least_effect) {
  const auto is_coarse = [&](const Piece& piece) {
    return piece.effect > (piece.depth == 0 ? 0 : least_effect);
  };
  const Piece& control = *arc(moves, move).control;
  if (system_->has_plain_disturbances() && control.is_sample) return;
  bool is_sample_in_doubt = false;
  for (std::uint32_t at = move; at != 0; at = arc(moves, at).next) {
    const Arc& one = arc(moves, at);
    is_sample_in_doubt |= one.disturbance->is_sample && one.verdict == Verdict::Doubtful;
  }
  const bool can_cut_control = is_coarse(control);
  const auto is_worth_cutting = [&](const Piece& piece) {
    return is_coarse(piece) &&
           (piece.depth == 0 ||
            (!is_sample_in_doubt && (!can_cut_control || piece.effect > control.effect)));
  };
  const std::uint32_t count = moves.count;
  for (std::uint32_t at = move; at != 0; at = arc(moves, at).next) {
    Arc& one = arc(moves, at);
    if (at > count || one.is_replaced || one.verdict != Verdict::Doubtful) continue;
    if (!is_worth_cutting(*one.disturbance)) continue;
    one.is_replaced = true;
    for (const auto& part : system_->parts_of(*one.disturbance))
      add_arc(moves, move, control, *part, at);
  }
  if (moves.count == count && can_cut_control) cut_control(moves, move);
}

// The new moves start with the disturbances as far as they have been cut. A sample is only there
// to be proved good, and needs no samples of a plain disturbance.
void MoveStore::cut_control(Moves& moves, std::uint32_t move) {
  arc(moves, move).is_move = false;
  for (const auto& part : system_->parts_of(*arc(moves, move).control)) {
    const std::uint32_t added = moves.count + 1;
    const bool is_bare = part->is_sample && system_->has_plain_disturbances();
    for (std::uint32_t at = move; at != 0; at = arc(moves, at).next) {
      const Piece& disturbance = *arc(moves, at).disturbance;
      if (!arc(moves, at).is_replaced && !(is_bare && disturbance.is_sample))
        add_arc(moves, added, *part, disturbance, at);
    }
  }
}

}  // namespace pav::dynamics
