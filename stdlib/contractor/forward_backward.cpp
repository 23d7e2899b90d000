#include "stdlib/contractor/forward_backward.hpp"

#include "stdlib/contractor/ballot.hpp"
#include "stdlib/contractor/blocks.hpp"
#include "stdlib/contractor/combinators.hpp"
#include "stdlib/contractor/far_field.hpp"
#include "stdlib/contractor/postponed.hpp"
#include "stdlib/contractor/wide_systems.hpp"

namespace pav {
namespace {

constexpr int kMostTurns = 8;
constexpr std::size_t kLongestTapeInTurn = 250'000;  // each turn holds its own evaluation

// The lanes that one test or more leaves undecided, and those that several do.
struct OpenLanes {
  LaneMask once;
  LaneMask twice;

  void add(LaneMask lanes) {
    twice |= once & lanes;
    once |= lanes;
  }
};

// One pass over a tree of tests. The forward enclosures may be those of larger boxes.
class Pass {
 public:
  Pass(Scratch& scratch, CentredEvaluation& evaluation, Sharpness sharpness)
      : kernels_(kernels()),
        sharpness_(sharpness),
        centred_(evaluation),
        forward_(evaluation.over_boxes()),
        narrowing_(scratch, forward_) {}

  LaneMask narrow(const TestGroup& group, const Block& boxes, LaneMask active) {
    if (group.quorum > 0) return narrow_by_vote(group, boxes, active);
    return group.is_conjunction ? narrow_all(group, boxes, active)
                                : narrow_any(group, boxes, active);
  }

 private:
  Verdicts judge(const Test& test) {
    forward_.run(test.cone);
    return kernels_.test(forward_[test.slot], test.range, forward_.lanes());
  }

  // Returns the lanes that it empties, and takes out of `open` those that a backward pass could
  // hardly improve on.
  LaneMask narrow_by_mean_value(const Test& test, const Block& boxes, LaneMask& open) {
    if (in_a_hurry()) return {};
    Scratch scratch;
    const Expansion expansion(scratch, *test.mean_value, centred_, boxes);
    const Expansion::Lanes& lanes = expansion.lanes();
    const Column value = expansion.value(), allowed = scratch.column(boxes.count);
    const LaneMask sharper = kernels_.shrunk(value, forward_[test.slot], 0.9, boxes.count);
    const Verdicts verdicts = kernels_.restrict(allowed, value, test.range, boxes.count);
    open -= verdicts.disjoint | verdicts.contained;
    const LaneMask emptied = expansion.narrow(boxes, allowed, open);
    const LaneMask refuted =
        refuted_by_leading_term(test, boxes, open - emptied - lanes.nearly_linear);
    const LaneMask cancelled = refuted_if_crowded(test, boxes, (open & lanes.burst) - emptied);
    open -= sharper | lanes.nearly_linear;
    // The backward pass costs as much for a few lanes as for all.
    if ((open - lanes.fairly_linear).none() && 2 * open.count() < boxes.count) open = {};
    return verdicts.disjoint | emptied | refuted | cancelled;
  }

  // Slopes lose their signs at any critical point, but over much of a block only if they have
  // burst.
  LaneMask refuted_if_crowded(const Test& test, const Block& boxes, LaneMask burst) const {
    if (4 * burst.count() < boxes.count) return {};
    return refuted_by_affine_form(forward_.tape(), test, boxes, burst);
  }

  // Ordinary values get by with one comparison.
  LaneMask refuted_by_leading_term(const Test& test, const Block& boxes, LaneMask open) const {
    constexpr double kLarge = 0x1p16;
    if (open.any())
      open -= kernels_.test(forward_[test.slot], {-kLarge, kLarge}, boxes.count).contained;
    if (open.none()) return {};
    const Tape& tape = forward_.tape();
    return refuted_far_out(tape, test, boxes, far_lanes(boxes, tape.variables(), open));
  }

  LaneMask refuted_together_far_out(const TestGroup& group, const Block& boxes,
                                    LaneMask open) const {
    const Tape& tape = forward_.tape();
    if (tape.variables().size() > kMostVariablesFarOut) return {};
    return refuted_far_out(tape, group, boxes, far_lanes(boxes, tape.variables(), open));
  }

  LaneMask sweep_backward(const Cone& cone, const Block& boxes) {
    LaneMask emptied;
    narrowing_.propagate(cone, [&](std::size_t input, Column values) {
      emptied |= kernels_.meet(boxes[forward_.tape().variables()[input]], values, boxes.count);
    });
    return emptied;
  }

  // For lanes that the forward enclosure has left open.
  LaneMask narrow_one(const Test& test, const Block& boxes, LaneMask active) {
    LaneMask open = active;
    if (test.mean_value) active -= narrow_by_mean_value(test, boxes, open);
    if ((open & active).none()) return active;
    narrowing_.restrict(test.slot, test.range, open);
    return active - sweep_backward(test.cone, boxes);
  }

  // With one backward pass for all the tests. `open` holds the lanes that each leaves undecided.
  LaneMask narrow_together(const TestGroup& group, std::span<LaneMask> open, const Block& boxes,
                           LaneMask active) {
    for (std::size_t i = 0; i < group.tests.size(); ++i) {
      const Test& test = group.tests[i];
      if (test.mean_value && (open[i] &= active).any())
        active -= narrow_by_mean_value(test, boxes, open[i]);
      if ((open[i] & active).any())
        active -= narrowing_.restrict(test.slot, test.range, open[i]).disjoint;
    }
    return active - sweep_backward(group.cone, boxes);
  }

  // Each test is evaluated afresh on what the one before has left, for as long as that pays.
  LaneMask narrow_in_turn(const TestGroup& group, std::span<LaneMask> open, const Block& boxes,
                          LaneMask active, int turns_left) {
    constexpr double kWorthRepeating = 0.95;
    Scratch scratch;
    const Block before = copy_of(scratch, boxes);
    CentredEvaluation fresh(scratch, forward_.tape(), boxes);
    Pass pass(scratch, fresh, sharpness_);
    OpenLanes still_open;
    for (std::size_t i = 0; i < group.tests.size(); ++i) {
      const Test& test = group.tests[i];
      if ((open[i] &= active).none()) continue;
      if (in_a_hurry()) return active;
      fresh.refresh(boxes, test.cone);
      if (test.mean_value) fresh.refresh(boxes, test.mean_value->slope_cone);
      const Verdicts verdicts = pass.judge(test);
      active -= verdicts.disjoint;
      still_open.add(open[i] = active - verdicts.contained);
      if (open[i].any()) active -= open[i] - pass.narrow_one(test, boxes, open[i]);
    }
    const LaneMask moving =
        active & still_open.twice & shrunk_lanes(boxes, before, kWorthRepeating);
    if (moving.none() || turns_left == 0) return active;
    const Block dense = packed(scratch, boxes, moving);
    for (LaneMask& lanes : open) lanes = (lanes & moving).any() ? dense.lanes() : LaneMask{};
    const LaneMask kept = narrow_in_turn(group, open, dense, dense.lanes(), turns_left - 1);
    unpack(boxes, moving, dense);
    return (active - moving) | unpack(kept, moving);
  }

  LaneMask narrow_all(const TestGroup& group, const Block& boxes, LaneMask active) {
    Scratch scratch;
    const std::span<LaneMask> open = scratch.array<LaneMask>(group.tests.size());
    OpenLanes undecided;
    for (std::size_t i = 0; i < group.tests.size(); ++i) {
      const Verdicts verdicts = judge(group.tests[i]);
      if ((active -= verdicts.disjoint).none()) return active;
      undecided.add(open[i] = active - verdicts.contained);
    }
    if (sharpness_ == Sharpness::MeanValue && (undecided.twice & active).any())
      active -= refuted_together_far_out(group, boxes, undecided.twice & active);
    // In turn, each test would make anew the calls that they share.
    const bool tests_interact =
        sharpness_ == Sharpness::MeanValue && (undecided.twice & active).any() &&
        forward_.tape().calls().empty() && forward_.tape().size() <= kLongestTapeInTurn;
    active = tests_interact ? narrow_in_turn(group, open, boxes, active, kMostTurns)
                            : narrow_together(group, open, boxes, active);
    for (const TestGroup& member : group.groups) {
      if (active.any()) active = narrow(member, boxes, active);
    }
    for (const ContractorPtr& other : group.others) active = contract_packed(*other, boxes, active);
    return active;
  }

  LaneMask narrow_any(const TestGroup& group, const Block& boxes, LaneMask active) {
    Scratch scratch;
    const std::span<LaneMask> possible = scratch.array<LaneMask>(group.tests.size());
    LaneMask whole;
    for (std::size_t i = 0; i < group.tests.size(); ++i) {
      const Verdicts verdicts = judge(group.tests[i]);
      possible[i] = active - verdicts.disjoint;
      whole |= active & verdicts.contained;
      if (whole == active) return active;
    }
    active -= whole;
    // Neighbouring boxes are mostly near the same part of a set's edge, so one test is left.
    const auto is_left = [&](LaneMask lanes) { return (lanes & active).any(); };
    if (whole.none() && group.groups.empty() && group.others.empty() &&
        std::ranges::count_if(possible, is_left) == 1) {
      const std::size_t i = std::ranges::find_if(possible, is_left) - possible.begin();
      return narrow_one(group.tests[i], boxes, possible[i]);
    }
    HullOfBlocks hull(scratch, boxes);
    // On wide boxes each member costs a copy of them, and two usually leave nothing to gain.
    const bool are_wide = is_wide(boxes.axes->dimension());
    const auto is_hull_full = [&] {
      return ((active - hull.occupied()) | (active & shrunk_lanes(hull.boxes(), boxes, 1))).none();
    };
    const Block trial = new_block(scratch, boxes.axes, boxes.count);
    for (std::size_t i = 0; i < group.tests.size(); ++i) {
      if ((possible[i] & active).none()) continue;
      if (in_a_hurry() || (are_wide && is_hull_full())) return whole | active;
      copy_block(trial, boxes);
      hull.add(trial, narrow_one(group.tests[i], trial, possible[i] & active));
    }
    for (const TestGroup& member : group.groups) {
      copy_block(trial, boxes);
      hull.add(trial, narrow(member, trial, active));
    }
    for (const ContractorPtr& other : group.others) {
      if (are_wide && kept_by(*other, boxes, active).none()) continue;
      if (are_wide && is_hull_full()) return whole | active;
      copy_block(trial, boxes);
      const LaneMask shrinkable =
          (active - hull.occupied()) | (active & shrunk_lanes(hull.boxes(), boxes, 1));
      hull.add(boxes, active - shrinkable);
      hull.add(trial, contract_packed(*other, trial, shrinkable));
    }
    copy_lanes(boxes, hull.boxes(), hull.occupied());
    return whole | hull.occupied();
  }

  LaneMask narrow_by_vote(const TestGroup& group, const Block& boxes, LaneMask active) {
    Scratch scratch;
    Ballot ballot(scratch, boxes, group.quorum);
    for (const TestGroup& member : group.groups) {
      if (in_a_hurry()) return active;
      ballot.poll([&](const Block& trial) { return narrow(member, trial, active); });
    }
    return ballot.narrow(active);
  }

  const Kernels& kernels_;
  Sharpness sharpness_;
  CentredEvaluation& centred_;
  Evaluation& forward_;
  Narrowing narrowing_;
};

class ForwardBackward final : public Contractor {
 public:
  ForwardBackward(std::shared_ptr<const CompiledConstraint> constraint, bool is_negated)
      : constraint_(std::move(constraint)), tests_(constraint_->tests(is_negated)) {
    needs_ = constraint_->needs();
  }

  LaneMask contract(const Block& boxes, LaneMask active) const override {
    Scratch scratch;
    SharedWork nothing;
    return contract_sharing(boxes, active, scratch, nothing);
  }

  bool keeps_to_its_axes() const override {
    return tests_.is_conjunction && tests_.groups.empty() && tests_.others.empty() &&
           constraint_->sharpness() == Sharpness::HullConsistency;
  }

  LaneMask contract_sharing(const Block& boxes, LaneMask active, Scratch& scratch,
                            SharedWork& shared) const override {
    if (in_a_hurry()) return active;
    if (shared.key != constraint_.get()) {
      static_assert(std::is_trivially_destructible_v<CentredEvaluation>);
      void* const place = scratch.array<CentredEvaluation>(1).data();
      shared = {constraint_.get(),
                new (place) CentredEvaluation(scratch, constraint_->tape(), boxes)};
    }
    Scratch own;
    Pass pass(own, *static_cast<CentredEvaluation*>(shared.work), constraint_->sharpness());
    return round_integers(boxes, pass.narrow(tests_, boxes, active));
  }

 private:
  std::shared_ptr<const CompiledConstraint> constraint_;
  const TestGroup& tests_;
};

std::shared_ptr<const CompiledConstraint> compiled(const Constraint& constraint,
                                                   Sharpness sharpness) {
  thread_local struct {
    std::weak_ptr<const void> source;
    Sharpness sharpness;
    std::weak_ptr<const CompiledConstraint> result;
  } latest{};
  std::shared_ptr<const CompiledConstraint> result = latest.result.lock();
  if (!result || latest.source.lock() != constraint.identity() || latest.sharpness != sharpness) {
    result = std::make_shared<CompiledConstraint>(constraint, sharpness);
    latest = {constraint.identity(), sharpness, result};
  }
  return result;
}

}  // namespace

ContractorPtr forward_backward(std::shared_ptr<const CompiledConstraint> constraint,
                               bool is_negated) {
  return std::make_shared<ForwardBackward>(std::move(constraint), is_negated);
}

ContractorPtr outer_contractor(const Constraint& constraint, Sharpness sharpness) {
  return built_in_time(constraint, [sharpness](const Constraint& c) {
    return forward_backward(compiled(c, sharpness), false);
  });
}

ContractorPtr inner_contractor(const Constraint& constraint, Sharpness sharpness) {
  return built_in_time(constraint, [sharpness](const Constraint& c) {
    return forward_backward(compiled(c, sharpness), true);
  });
}

}  // namespace pav
