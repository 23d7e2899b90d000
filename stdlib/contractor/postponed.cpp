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
    return contractor != nullptr ? contractor->contract(boxes, active) : active;
  }

 private:
  Postponed<Contractor> contractor_;
};

}  // namespace

ContractorPtr built_in_time(const Constraint& constraint,
                            std::function<ContractorPtr(const Constraint&)> build) {
  ContractorPtr built;
  if (finishes_in_time([&] { built = build(constraint); })) return built;
  return std::make_shared<PostponedContractor>(
      variables_of(constraint),
      [constraint, build = std::move(build)] { return build(constraint); });
}

}  // namespace pav
