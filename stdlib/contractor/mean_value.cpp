#include "stdlib/contractor/mean_value.hpp"

#include <ranges>
#include <utility>

#include "stdlib/contractor/blocks.hpp"
#include "stdlib/formula/derivative.hpp"
#include "stdlib/formula/indicator.hpp"
#include "stdlib/interval/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stdlib/contractor/mean_value.cpp"
#include <hwy/foreach_target.h>

#include "stdlib/interval/vector_interval-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pav::HWY_NAMESPACE {
namespace {

// Returns the regular lanes, less any in which the form came out empty, and their kinds.
Expansion::Lanes expand(Column value, double* excesses, std::span<const Expansion::Term> terms,
                        Column at_centre, Column plain, LaneMask regular, std::size_t lanes) {
  FlagReader flags(regular);
  constexpr double kSmallShare = 0.2, kFairShare = 0.5, kNearlyAll = 1.7;  // of at most 2
  FlagWriter usable, nearly_linear, fairly_linear, burst;
  for (std::size_t i = 0; i < lanes; i += kWidth) {
    Intervals sum = load(at_centre, i);
    Doubles excess = all(0);
    for (const Expansion::Term& term : terms) {
      const Intervals offset = sub(load(term.side, i), point(LoadU(kTag, term.centre + i)));
      const Intervals slope = load(term.slope, i), product = mul(slope, offset);
      store(sum, term.before, i);
      store(product, term.product, i);
      sum = add(sum, product);
      excess = Add(excess, Mul(slope.width(), offset.width()));
    }
    const Flags holds = And(flags.next(), meets(sum, load(plain, i)));
    const auto is_below = [&](double share)
                              HWY_ATTR { return Lt(excess, Mul(sum.width(), all(share))); };
    usable.put(i, holds);
    nearly_linear.put(i, And(holds, is_below(kSmallShare)));
    fairly_linear.put(i, And(holds, is_below(kFairShare)));
    burst.put(i, AndNot(is_below(kNearlyAll), holds));
    store(choose(holds, meet(sum, load(plain, i)), load(plain, i)), value, i);
    StoreU(excess, kTag, excesses + i);
  }
  return {usable.mask(lanes), nearly_linear.mask(lanes), fairly_linear.mask(lanes),
          burst.mask(lanes)};
}

// Moves one face of `side` towards the points x where slope * (x - centre) can be at most `most`,
// and returns the lanes that have none.
//
// The slope counts as rising if it is never negative, or if its negative part cannot bring the
// product down to `most` within the side. Then x - centre is at most `most` over the least slope,
// or over the greatest if `most` is negative. A falling slope is the mirror image. A bound that is
// NaN, from 0 / 0 or the like, moves nothing.
HWY_INLINE Flags move_face(Intervals& side, Doubles centre, Intervals slope, Doubles most,
                           Doubles excess, Flags lanes) {
  Flags rises = Le(slope.neg_lo, all(0)), moves = lanes;
  if (any(And(lanes, positive(Min(slope.neg_lo, slope.hi))))) {
    const auto falls_short = [&](Doubles steepest, Doubles reach) HWY_ATTR {
      return Or(Le(steepest, all(0)), Lt(Mul(steepest, Max(reach, all(0))), Neg(most)));
    };
    const Intervals offset = sub(side, point(centre));
    rises = Or(rises, And(positive(slope.hi), falls_short(slope.neg_lo, offset.hi)));
    moves = And(lanes, Or(rises, falls_short(slope.hi, offset.neg_lo)));
  }
  const Intervals turned = choose(rises, side, neg(side));
  const Doubles divisor = IfThenElse(Xor(rises, negative(most)), slope.neg_lo, slope.hi);
  const Doubles face = Add(IfThenElse(rises, centre, Neg(centre)), Div(most, Abs(divisor)));
  // Each cut lessens the form's excess, which moves a face by less than that. `trace` would keep
  // every such sliver.
  constexpr double kSliver = 1.0 / 32;
  const Doubles gain = Sub(turned.hi, face), width = side.width();
  const Flags is_small = And(Lt(gain, Mul(width, all(kSliver))), Lt(width, all(kInfinity)));
  const Flags is_sliver = And(is_small, Lt(Mul(gain, Abs(divisor)), excess));
  const Flags is_emptied = And(moves, Lt(face, Max(turned.lo(), all(-kLargest))));
  const Flags gains = AndNot(Or(is_emptied, is_sliver), And(moves, positive(gain)));
  side = {IfThenElse(AndNot(rises, gains), face, side.neg_lo),
          IfThenElse(And(rises, gains), face, side.hi)};
  return is_emptied;
}

// Each product must stay below what the least values of the others leave of the upper bound. The
// lower bound is the upper bound of the negated form.
template <bool kIsNegated>
HWY_INLINE LaneMask narrow_to_bound(std::span<const Expansion::Term> terms, Column value,
                                    const double* excesses, Column allowed, LaneMask active,
                                    std::size_t lanes) {
  const auto facing = [](Column column) { return kIsNegated ? column.negated() : column; };
  FlagReader flags(active);
  FlagWriter emptied;
  for (std::size_t i = 0; i < lanes; i += kWidth) {
    Doubles rest = load(facing(allowed), i).hi;
    const Flags is_cut = And(flags.next(), Lt(rest, load(facing(value), i).hi));
    if (!any(is_cut)) continue;
    Flags is_empty = no_flags();
    for (const Expansion::Term& term : terms | std::views::reverse) {
      Intervals side = load(term.side, i);
      const Doubles most = Add(rest, load(facing(term.before), i).neg_lo);
      is_empty =
          Or(is_empty, move_face(side, LoadU(kTag, term.centre + i), load(facing(term.slope), i),
                                 most, LoadU(kTag, excesses + i), is_cut));
      rest = Add(rest, load(facing(term.product), i).neg_lo);
      store(side, term.side, i);
    }
    emptied.put(i, is_empty);
  }
  return emptied.mask(lanes);
}

LaneMask narrow_sides(std::span<const Expansion::Term> terms, Column value, const double* excesses,
                      Column allowed, LaneMask active, std::size_t lanes) {
  const LaneMask emptied = narrow_to_bound<false>(terms, value, excesses, allowed, active, lanes);
  return emptied | narrow_to_bound<true>(terms, value, excesses, allowed, active - emptied, lanes);
}

}  // namespace
}  // namespace pav::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pav {

MeanValueForm::MeanValueForm(Tape& tape, const Formula& formula)
    : value(tape.add(formula)), value_cone(tape.cone_of({&value, 1})) {
  std::vector<Slot> roots;
  for (const auto& [variable, slope] : gradient_of(formula)) {
    roots.push_back(tape.add_derivative(slope));
    slopes.push_back({variable, tape[tape.add(variable)].x, roots.back()});
  }
  const Formula is_regular = regularity_indicator({&formula, 1}, Regularity::Lipschitz);
  if (!is_regular.is_exactly(1)) roots.push_back(*(indicator = tape.add(is_regular)));
  slope_cone = tape.cone_of(roots);
}

CentredEvaluation::CentredEvaluation(Scratch& scratch, const Tape& tape, const Block& boxes)
    : over_boxes_(scratch, tape, boxes.count), at_centres_(scratch, tape, boxes.count) {
  load_inputs(over_boxes_, boxes);
}

Evaluation& CentredEvaluation::at_centres() {
  if (!std::exchange(has_centres_, true)) {
    for (std::size_t i = 0; i < over_boxes_.tape().variables().size(); ++i) {
      kernels().midpoint(at_centres_.input(i), over_boxes_.input(i), padded(over_boxes_.lanes()));
    }
  }
  return at_centres_;
}

void CentredEvaluation::refresh(const Block& boxes, const Cone& cone) {
  const Tape& tape = over_boxes_.tape();
  over_boxes_.forget(cone);
  at_centres_.forget(cone);
  for (const Slot slot : cone) {
    if (tape[slot].op != Op::Variable) continue;
    const std::size_t input = tape[slot].x;
    over_boxes_.set_input(input, boxes[tape.variables()[input]]);
    if (has_centres_)
      kernels().midpoint(at_centres_.input(input), over_boxes_.input(input), padded(boxes.count));
  }
}

Expansion::Expansion(Scratch& scratch, const MeanValueForm& form, CentredEvaluation& evaluation,
                     const Block& boxes)
    : form_(form),
      terms_(scratch.array<Term>(form.slopes.size())),
      value_(scratch.column(boxes.count)),
      excesses_(scratch.array<double>(padded(boxes.count)).data()) {
  Evaluation& over_boxes = evaluation.over_boxes();
  Evaluation& at_centres = evaluation.at_centres();
  over_boxes.expect_extras();
  over_boxes.run(form.value_cone);
  over_boxes.run(form.slope_cone);
  at_centres.run(form.value_cone);
  const LaneMask regular =
      form.indicator ? kernels().test(over_boxes[*form.indicator], {1, 1}, boxes.count).contained
                     : boxes.lanes();
  const Columns sums = scratch.columns(2 * terms_.size(), boxes.count);
  for (std::size_t i = 0; i < terms_.size(); ++i) {
    const auto& [variable, input, slot] = form.slopes[i];
    terms_[i] = {boxes[variable], over_boxes[slot], at_centres.input(input).hi, sums[2 * i],
                 sums[2 * i + 1]};
  }
  lanes_ = PAV_AT_SIMD_LEVEL(expand)(value_, excesses_, terms_, at_centres[form.value],
                                     over_boxes[form.value], regular, boxes.count);
}

LaneMask Expansion::narrow(const Block& boxes, Column allowed, LaneMask active) const {
  for (std::size_t i = 0; i < terms_.size(); ++i) terms_[i].side = boxes[form_.slopes[i].variable];
  return PAV_AT_SIMD_LEVEL(narrow_sides)(terms_, value_, excesses_, allowed,
                                         active & lanes_.regular, boxes.count);
}

}  // namespace pav
#endif
