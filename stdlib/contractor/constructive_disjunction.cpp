#include "stdlib/contractor/constructive_disjunction.hpp"

#include <algorithm>
#include <numeric>

#include "stdlib/contractor/blocks.hpp"
#include "stdlib/contractor/postponed.hpp"
#include "stdlib/contractor/smear.hpp"

namespace pav {
namespace {

constexpr double kLeastGain = 0.2;
constexpr std::size_t kMostPasses = 8;
constexpr std::size_t kFewestSlices = 3;
constexpr std::size_t kFewestLanes = 16;

class ConstructiveDisjunction final : public Contractor {
 public:
  ConstructiveDisjunction(ContractorPtr contractor, const Constraint& constraint)
      : contractor_(std::move(contractor)),
        smear_([constraint] { return std::make_shared<Smear>(constraint); }) {
    const Smear* const smear = smear_.get();
    was_put_off_ = smear == nullptr;
    needs_ = {was_put_off_ ? variables_in_time(constraint) : smear->variables(), Cost::Heavy};
    needs_.include(contractor_->needs());
  }

  LaneMask contract(const Block& boxes, LaneMask active) const override {
    const Smear* const smear = smear_.get();
    if (smear == nullptr || in_a_hurry()) return active;
    if (was_put_off_) Needs{smear->variables()}.check(*boxes.axes);
    Scratch scratch;
    const Block before = new_block(scratch, boxes.axes, boxes.count);
    // A running mean of the shares of its sides that a box loses at each turn.
    double gain = 2 * kLeastGain;
    const double memory = std::max(0.5, 1 - 4.0 / boxes.axes->dimension());
    const std::span<std::size_t> order = by_falling_smear(scratch, *smear, boxes, active);
    for (std::size_t turn = 0; turn < kMostPasses * order.size(); ++turn) {
      if (gain < kLeastGain || active.none() || in_a_hurry()) break;
      copy_block(before, boxes);
      const LaneMask kept =
          split_and_join(boxes, active, smear->variables()[order[turn % order.size()]]);
      gain = memory * gain + (1 - memory) * mean_gain(boxes, before, active, kept);
      active = kept;
    }
    return active;
  }

 private:
  static std::span<std::size_t> by_falling_smear(Scratch& scratch, const Smear& smear,
                                                 const Block& boxes, LaneMask active) {
    const std::span<std::size_t> order = scratch.array<std::size_t>(smear.variables().size());
    std::iota(order.begin(), order.end(), 0);
    Scratch own;
    const std::span<double> totals = own.filled(order.size(), 0.0);
    const Columns scores = smear.scores(own, boxes);
    for (const std::size_t i : order) {
      for (const std::size_t lane : active) totals[i] += scores[i].hi[lane];
    }
    std::ranges::stable_sort(order,
                             [&](std::size_t a, std::size_t b) { return totals[a] > totals[b]; });
    return order;
  }

  static double mean_gain(const Block& after, const Block& before, LaneMask active, LaneMask kept) {
    constexpr double kWorthOfRemoval = 2;
    double gain = kWorthOfRemoval * (active - kept).count();
    for (std::size_t axis = 0; axis < after.axes->dimension(); ++axis) {
      const Column now = after[axis], then = before[axis];
      if ((kernels().shrunk(now, then, 0.99, after.count) & kept).none()) continue;
      for (const std::size_t lane : kept) {
        const double ratio =
            (now.neg_lo[lane] + now.hi[lane]) / (then.neg_lo[lane] + then.hi[lane]);
        if (ratio < 1) gain += 1 - ratio;
      }
    }
    return gain / active.count();
  }

  // The slices of a few boxes share a block, and there are more of them if lanes are to spare.
  LaneMask split_and_join(const Block& all_boxes, LaneMask active, Variable variable) const {
    Scratch scratch;
    const Block boxes = packed(scratch, all_boxes, active);
    const std::size_t slices = std::max(kFewestSlices, kFewestLanes / boxes.count);
    const std::size_t at_once = std::min(slices, kBlockLanes / boxes.count);
    HullOfBlocks hull(scratch, boxes);
    Block trial = new_block(scratch, boxes.axes, at_once * boxes.count);
    for (std::size_t first = 0; first < slices; first += at_once) {
      const std::size_t count = std::min(at_once, slices - first);
      trial.count = count * boxes.count;
      for (std::size_t k = 0; k < count; ++k) {
        const Block part = trial.part(k * boxes.count, boxes.count);
        copy_block(part, boxes);
        for (std::size_t lane = 0; lane < boxes.count; ++lane) {
          const Interval side = boxes[variable].get(lane);
          part[variable].set(lane,
                             {cut(side, first + k, slices), cut(side, first + k + 1, slices)});
        }
      }
      const LaneMask kept =
          contractor_->contract_after_change(trial, round_integers(trial, trial.lanes()), variable);
      for (std::size_t k = 0; k < count; ++k) {
        hull.add(trial.part(k * boxes.count, boxes.count),
                 LaneMask(kept.bits() >> k * boxes.count) & boxes.lanes());
      }
    }
    unpack(all_boxes, active, hull.boxes());
    return unpack(hull.occupied(), active);
  }

  // Neighbouring slices use the same cut, so they cover the side however it is rounded.
  static double cut(Interval side, std::size_t k, std::size_t slices) {
    if (k == 0 || k == slices) return k == 0 ? side.lo : side.hi;
    const double lo = std::max(side.lo, -1e300), hi = std::min(side.hi, 1e300);
    if (side.magnitude() > 1e300) return std::clamp(0.0, side.lo, side.hi);
    return std::min(hi, lo + (hi - lo) / slices * k);
  }

  ContractorPtr contractor_;
  Postponed<Smear> smear_;
  bool was_put_off_;
};

}  // namespace

ContractorPtr constructive_disjunction(ContractorPtr contractor, const Constraint& constraint) {
  return std::make_shared<ConstructiveDisjunction>(std::move(contractor), constraint);
}

}  // namespace pav
