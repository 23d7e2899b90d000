#include "stdlib/contractor/postponed.hpp"

namespace pav {
namespace {

class PostponedContractor final : public Contractor {
 public:
  PostponedContractor(std::vector<Variable> variables, Postponed<Contractor>::Build build)
      : contractor_(std::move(build)) {
    needs_ = {std::move(variables), Cost::Heavy};
  }

  LaneMask contract(const Block& boxes, LaneMask active) const override {
    const Contractor* const contractor = contractor_.get();
    if (contractor == nullptr) return active;
    contractor->needs().check(*boxes.axes);
    return contractor->contract(boxes, active);
  }

 private:
  Postponed<Contractor> contractor_;
};

}  // namespace

std::vector<Variable> variables_in_time(const Constraint& constraint) {
  std::vector<Variable> variables;
  finishes_in_time([&] { variables = variables_of(constraint); });
  return variables;
}

ContractorPtr built_in_time(const Constraint& constraint,
                            std::function<ContractorPtr(const Constraint&)> build) {
  ContractorPtr built;
  if (finishes_in_time([&] { built = build(constraint); })) return built;
  return std::make_shared<PostponedContractor>(
      variables_in_time(constraint),
      [constraint, build = std::move(build)] { return build(constraint); });
}

}  // namespace pav
