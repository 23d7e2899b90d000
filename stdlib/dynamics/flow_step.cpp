#include "stdlib/dynamics/flow_step.hpp"

#include "stdlib/contractor/blocks.hpp"
#include "stdlib/dynamics/as_written.hpp"
#include "stdlib/dynamics/cell_tree.hpp"
#include "stdlib/formula/indicator.hpp"

namespace pav::dynamics {
namespace {

// Where the states must stay.
class Fence {
 public:
  Fence(const Axes* axes, const Subpaving& set) : possible_(axes, set, {}) {
    if (const std::optional<Subpaving> certain = certain_part(set))
      certain_.emplace(axes, *certain, Subpaving());
  }

  const Box& hull() const { return possible_.hull(); }

  bool holds(const Interval* box, CellTree::Survey& room) const {
    return kinds_in(certain_ ? *certain_ : possible_, box, room) == kOpen;
  }
  bool misses(const Interval* box, CellTree::Survey& room) const {
    return kinds_in(possible_, box, room) == kVoid;
  }

 private:
  static Kinds kinds_in(const CellTree& cells, const Interval* box, CellTree::Survey& room) {
    NodeId home = CellTree::kRoot;
    cells.survey(box, home, room);
    return room.kinds;
  }

  CellTree possible_;
  std::optional<CellTree> certain_;
};

// Holds the solutions to a fence, and shows them to a sweeper; either may be null.
class Lookout final : public flow::Watcher {
 public:
  Lookout(const std::vector<std::size_t>& axis_of_state, const Fence* fence, const Sweeper* sweeper)
      : axis_of_state_(axis_of_state),
        fence_(fence),
        sweeper_(sweeper),
        box_(axis_of_state.size()) {}

  LaneMask during(const Sight& sight) override {
    // A point that slides along the fence would be halved for ever.
    constexpr int kDeepestAtFence = 10;
    LaneMask to_halve;
    for (const std::size_t lane : sight.lanes) {
      const bool is_finest = sight.finest.has(lane);
      read(sight, lane);
      if (fence_ != nullptr && !fence_->holds(box_.data(), survey_)) {
        if (!is_finest && sight.depth < kDeepestAtFence) {
          to_halve.add(lane);
          continue;
        }
        may_leave.add(sight.first_lane + lane);
      }
      if (sweeper_ != nullptr && (*sweeper_)(sight.first_lane + lane, box_.data(), is_finest) &&
          !is_finest)
        to_halve.add(lane);
    }
    return to_halve;
  }

  LaneMask at(const Sight& sight) override {
    LaneMask gone;
    for (const std::size_t lane : fence_ != nullptr ? sight.lanes : LaneMask{}) {
      read(sight, lane);
      if (fence_->misses(box_.data(), survey_)) gone.add(lane);
    }
    return gone;
  }

  LaneMask may_leave;

 private:
  void read(const Sight& sight, std::size_t lane) {
    for (std::size_t i = 0; i < box_.size(); ++i)
      box_[axis_of_state_[i]] = sight.states[i].get(lane);
  }

  const std::vector<std::size_t>& axis_of_state_;
  const Fence* fence_;
  const Sweeper* sweeper_;
  std::vector<Interval> box_;
  CellTree::Survey survey_;
};

class FlowStep final : public Step {
 public:
  FlowStep(const flow::Flow& flow, const Axes* states, const Subpaving* enclosure)
      : system_(flow.equations.system),
        has_range_of_times_(flow.time.is_constant() && !flow.time.constant().is_one_real()) {
    std::vector<Formula> operands(system_->states().begin(), system_->states().end());
    operands.insert(operands.end(), flow.equations.parameters.begin(),
                    flow.equations.parameters.end());
    operands.push_back(flow.time);
    for (const Formula& operand : operands) {
      operands_.push_back(tape_.add(operand));
      if (!operand.is_total()) domains_.push_back(tape_.add(domain_indicator(operand)));
    }
    for (const Variable state : system_->states())
      axis_of_state_.push_back(states->position_of(state));
    if (enclosure == nullptr) return;
    const Box& hull = fence_.emplace(states, *enclosure).hull();
    for (const std::size_t axis : axis_of_state_) bounds_.push_back(hull.sides[axis]);
  }

  Landings take(const Block& from, const Block& to) const override {
    Lookout lookout(axis_of_state_, fence(), nullptr);
    Landings landings = integrate(from, fence_ ? &lookout : nullptr, true, &to);
    landings.certain -= lookout.may_leave;
    return landings;
  }

  bool sweeps(Stretch stretch) const override {
    return stretch == Stretch::Way || has_range_of_times_;
  }

  void sweep(const Block& from, Stretch stretch, const Sweeper& sweeper) const override {
    Lookout lookout(axis_of_state_, fence(), &sweeper);
    integrate(from, &lookout, stretch == Stretch::Way, nullptr);
  }

  Cost cost() const override { return Cost::Heavy; }

 private:
  const Fence* fence() const { return fence_ ? &*fence_ : nullptr; }

  Landings integrate(const Block& from, flow::Watcher* watcher, bool watches_way,
                     const Block* to) const {
    const Kernels& k = kernels();
    Scratch scratch;
    Evaluation evaluation(scratch, tape_, from.count);
    load_inputs(evaluation, from);
    evaluation.run_all();
    const Columns operands = scratch.columns(operands_.size(), from.count);
    for (std::size_t j = 0; j < operands_.size(); ++j)
      k.copy(operands[j], evaluation[operands_[j]], from.count);
    flow::Report report{operands[operands_.size() - 1],
                        scratch.columns(axis_of_state_.size(), from.count)};
    Lookout for_trial(axis_of_state_, fence(), nullptr);
    system_->run({operands,
                  from.count,
                  {&report, 1},
                  false,
                  watcher,
                  watches_way,
                  fence_ ? bounds_.data() : nullptr},
                 fence_ ? &for_trial : nullptr);
    Landings landings{from.lanes() - k.test(report.states[0], {}, from.count).disjoint,
                      report.lasts};
    for (const Slot domain : domains_)
      landings.certain &= k.test(evaluation[domain], {1, 1}, from.count).contained;
    for (std::size_t i = 0; to != nullptr && i < axis_of_state_.size(); ++i)
      k.copy((*to)[system_->states()[i]], report.states[i], from.count);
    return landings;
  }

  flow::SystemPtr system_;
  bool has_range_of_times_;
  Tape tape_;
  std::vector<Slot> operands_;  // the states, the parameters and the time
  std::vector<Slot> domains_;
  std::vector<std::size_t> axis_of_state_;
  std::optional<Fence> fence_;
  std::vector<Interval> bounds_;  // of the fence, by state
};

}  // namespace

StepPtr step_along(const flow::Flow& flow, const Axes* states, const Subpaving* enclosure) {
  return std::make_shared<FlowStep>(flow, states, enclosure);
}

}  // namespace pav::dynamics
