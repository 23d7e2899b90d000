#include "interpreter/builtins/builtin.hpp"
#include "stdlib/contractor/combinators.hpp"
#include "stdlib/contractor/forward_backward.hpp"
#include "stdlib/contractor/precision.hpp"

namespace pav {

void add_contractors(Builtins& builtins) {
  const auto of_constraint = [&](std::string_view name, ContractorPtr (*make)(const Constraint&)) {
    builtins.function(name, "CONSTRAINT -> BOX -> BOX", 1,
                      [make](Arguments a) { return function_of(make(as_constraint(a[0]))); });
  };
  of_constraint("outer", [](const Constraint& c) { return outer_contractor(c); });
  of_constraint("inner", [](const Constraint& c) { return inner_contractor(c); });
  of_constraint(
      "hc4", [](const Constraint& c) { return outer_contractor(c, Sharpness::HullConsistency); });

  builtins.function("P", "NUM -> BOX -> BOX", 1, [](Arguments a) {
    return function_of(precision_contractor(as_precision(a[0])));
  });
  builtins.function("fixpoint", "(BOX -> BOX) -> BOX -> BOX", 1, [](Arguments a) {
    constexpr double kStalled = 0.999;
    return function_of(fixpoint(as_contractor(a[0]), kStalled));
  });
  builtins.function("qinter", "NUM -> ANY -> BOX -> BOX", 2, [](Arguments a) {
    std::vector<ContractorPtr> voters;
    for (const Value& voter : flattened(a[1])) voters.push_back(as_contractor(voter));
    return function_of(q_intersection(as_count(a[0]), std::move(voters)));
  });
}

}  // namespace pav
