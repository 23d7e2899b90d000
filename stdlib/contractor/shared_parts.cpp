#include "stdlib/contractor/shared_parts.hpp"

#include "stdlib/contractor/ballot.hpp"
#include "stdlib/contractor/blocks.hpp"
#include "stdlib/contractor/forward_backward.hpp"

namespace pav {
namespace {

class SharedParts final : public Contractor {
 public:
  SharedParts(const Constraint& constraint, bool is_negated, Sharpness sharpness)
      : sharpness_(sharpness) {
    needs_ = {variables_of(constraint), Cost::Heavy};
    add(constraint, is_negated);
  }

  LaneMask contract(const Block& boxes, LaneMask active) const override {
    Scratch scratch;
    const std::span<Kept> kept = scratch.array<Kept>(steps_.size());
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      if (in_a_hurry()) return active;
      kept[i] = run(scratch, steps_[i], kept, boxes, active);
    }
    copy_lanes(boxes, kept.back().boxes, kept.back().lanes);
    return kept.back().lanes;
  }

 private:
  // A small part with its own contractor, or a junction or a quorum of earlier steps.
  struct Step {
    ContractorPtr contractor;
    bool is_conjunction = true;
    std::size_t quorum = 0;
    std::vector<std::size_t> operands;
  };
  struct Kept {
    Block boxes;
    LaneMask lanes;
  };

  std::size_t add(const Constraint& part, bool is_negated) {
    constexpr double kSmallTree = 32;
    if (const auto* negation = part.as<Constraint::Negation>())
      return add(negation->operand, !is_negated);
    const std::pair key(part.identity().get(), is_negated);
    if (const auto known = positions_.find(key); known != positions_.end()) return known->second;
    Step step;
    if (part.tree_size() <= kSmallTree) {
      step.contractor = forward_backward(
          std::make_shared<CompiledConstraint>(relax(part, is_negated), sharpness_), false);
    } else {
      const auto* quorum = part.as<Constraint::Quorum>();
      if (quorum != nullptr) step.quorum = quorum->count_for(is_negated);
      step.is_conjunction =
          quorum == nullptr && part.as<Constraint::Junction>()->is_conjunction != is_negated;
      for (const Constraint& operand : part.operands())
        step.operands.push_back(add(operand, is_negated));
    }
    steps_.push_back(std::move(step));
    return positions_[key] = steps_.size() - 1;
  }

  static Kept run(Scratch& scratch, const Step& step, std::span<const Kept> kept,
                  const Block& boxes, LaneMask active) {
    if (step.quorum > 0) {
      const Block agreed = copy_of(scratch, boxes);
      Scratch own;
      Ballot ballot(own, agreed, step.quorum);
      for (const std::size_t operand : step.operands) {
        ballot.poll([&](const Block& trial) {
          copy_block(trial, kept[operand].boxes);
          return kept[operand].lanes;
        });
      }
      return {agreed, ballot.narrow(active)};
    }
    if (!step.is_conjunction) {
      HullOfBlocks hull(scratch, boxes);
      for (const std::size_t operand : step.operands)
        hull.add(kept[operand].boxes, kept[operand].lanes);
      return {hull.boxes(), hull.occupied()};
    }
    const Block common = copy_of(scratch, boxes);
    if (step.contractor) active = step.contractor->contract(common, active);
    for (const std::size_t operand : step.operands)
      active = (active & kept[operand].lanes) - meet_blocks(common, kept[operand].boxes);
    return {common, active};
  }

  Sharpness sharpness_;
  std::vector<Step> steps_;
  std::map<std::pair<const void*, bool>, std::size_t> positions_;
};

}  // namespace

ContractorPtr shared_parts_contractor(const Constraint& constraint, bool is_negated,
                                      Sharpness sharpness) {
  return std::make_shared<SharedParts>(constraint, is_negated, sharpness);
}

}  // namespace pav
