#include "stdlib/contractor/shaving.hpp"

#include "stdlib/base/stop.hpp"
#include "stdlib/contractor/blocks.hpp"
#include "stdlib/contractor/combinators.hpp"
#include "stdlib/contractor/forward_backward.hpp"
#include "stdlib/contractor/postponed.hpp"
#include "stdlib/contractor/propagation.hpp"
#include "stdlib/subpaving/cutting.hpp"

namespace pav {
namespace {

class Shaving final : public Contractor {
 public:
  // The thinnest slice is `width` plus `share` of the side.
  Shaving(ContractorPtr refuter, const Precision& width, double share)
      : refuter_(std::move(refuter)), width_(width), share_(share) {
    needs_ = refuter_->needs();
    if (!width.is_uniform()) needs_.precision = width;
    needs_.takes_parallelepipeds = false;
    has_known_variables_ = !needs_.calls_pav();
    needs_.cost = std::max(needs_.cost, Cost::Heavy);
  }

  LaneMask contract(const Block& boxes, LaneMask active) const override {
    active = refuter_->contract(boxes, active);
    for (const Variable variable :
         has_known_variables_ ? needs_.variables : boxes.axes->variables()) {
      if (in_a_hurry()) break;
      active = shave_face(boxes, active, variable, false);
      active = shave_face(boxes, active, variable, true);
    }
    return active;
  }

 private:
  // Slices double after a success and halve after a failure. The thinnest is tried first, and again
  // whenever the face moves after a failure, since most faces cannot move at all.
  LaneMask shave_face(const Block& boxes, LaneMask active, Variable variable, bool is_upper) const {
    constexpr int kMostSlices = 400;
    Scratch scratch;
    const Block trial = new_block(scratch, boxes.axes, boxes.count);
    const Column side = is_upper ? boxes[variable].negated() : boxes[variable];
    const Column slice = is_upper ? trial[variable].negated() : trial[variable];
    const std::span<double> steps = scratch.filled(boxes.count, 0.0);
    const std::span<double> ends = scratch.array<double>(boxes.count);
    const double width = width_.limit() * width_.unit(variable);
    const auto thinnest = [&](Interval whole) {
      return width + share_ * (whole.is_bounded() ? whole.hi - whole.lo : 1);
    };
    LaneMask moving = active;
    for (int round = 0; round < kMostSlices && moving.any() && !in_a_hurry(); ++round) {
      poll_abort();
      copy_block(trial, boxes);
      for (const std::size_t lane : moving) {
        ends[lane] =
            end_of_slice(side.get(lane), std::max(steps[lane], thinnest(side.get(lane))), variable);
        slice.set(lane, {side.get(lane).lo, ends[lane]});
      }
      const LaneMask kept = contract_packed(*refuter_, trial, moving);
      for (const std::size_t lane : moving) {
        const Interval whole = side.get(lane);
        const double tried = std::max(steps[lane], thinnest(whole));
        if (kept.has(lane)) {
          side.set(lane, {slice.get(lane).lo, whole.hi});
          const bool has_moved = slice.get(lane).lo > whole.lo + tried / 2 ||
                                 (whole.lo == -kInfinity && slice.get(lane).lo > whole.lo);
          if (!has_moved && (steps[lane] <= thinnest(whole) || whole.lo == -kInfinity))
            moving.remove(lane);
          steps[lane] = has_moved ? 0 : tried / 4;
        } else if (ends[lane] == whole.hi) {
          active.remove(lane), moving.remove(lane);
        } else {
          side.set(lane, {ends[lane], whole.hi});
          steps[lane] = 4 * tried;
        }
      }
    }
    return round_integers(boxes, active);
  }

  static double end_of_slice(Interval side, double length, Variable variable) {
    if (side.lo == -kInfinity && can_split(side, variable))
      return halves_of(side, variable).first.hi;
    return std::min({side.hi, std::max(side.lo + length, next_up(side.lo)),
                     side.lo < kLargest ? kLargest : kInfinity});
  }

  ContractorPtr refuter_;
  Precision width_;
  double share_;
  bool has_known_variables_;
};

}  // namespace

ContractorPtr shaving(ContractorPtr refuter, const Precision& width) {
  constexpr double kWorthRepeating = 0.99;
  return fixpoint(std::make_shared<Shaving>(std::move(refuter), width, 0), kWorthRepeating);
}

ContractorPtr box_consistency(const Constraint& constraint) {
  static constexpr double kThinnestShare = 1e-9, kWorthPropagating = 0.9;
  return built_in_time(constraint, [](const Constraint& c) {
    std::vector<ContractorPtr> steps;
    for (const NormalForm& cluster : clusters_of(c)) {
      const ContractorPtr refuter = forward_backward(
          std::make_shared<CompiledConstraint>(cluster, Sharpness::MeanValue), false);
      steps.push_back(std::make_shared<Shaving>(refuter, 0, kThinnestShare));
    }
    return propagation(std::move(steps), kWorthPropagating);
  });
}

}  // namespace pav
