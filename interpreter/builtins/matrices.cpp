// Vectors and matrices.
#include "interpreter/runtime/matrices.hpp"

#include "interpreter/builtins/builtin.hpp"
#include "interpreter/runtime/conditions.hpp"

namespace pav {
namespace {

const Matrices<ScalarValues> kMatrices;

Value positive_definiteness(Arguments arguments) {
  std::vector<Value> tests = kMatrices.minors_of_symmetric_part(arguments[0]);
  for (Value& test : tests) test = apply_operator(Operator::Greater, test, Number(0.0));
  return junction_of(true, tests);
}

// From three rows on an entry is used several times, so an interval result is wider than the range.
Value determinant_of(Arguments arguments) {
  Value result = kMatrices.determinant(arguments[0]);
  const auto* number = result.get<Number>();
  if (number == nullptr || !number->is_range() || number->is_measured() ||
      as_tuple(arguments[0]).size() < 3)
    return result;
  const Number value = Number::within(number->enclosure());
  return number->may_be_undefined() ? value.maybe_undefined() : value;
}

}  // namespace

void add_matrices(Builtins& builtins) {
  builtins.function("dot", "(ANY, ANY) -> FORMULA", 1, [](Arguments a) {
    const std::vector<Value>& pair = as_tuple(a[0], 2);
    return kMatrices.dot(pair[0], pair[1]);
  });
  builtins.function("norm", "ANY -> FORMULA", 1, [](Arguments a) { return kMatrices.norm(a[0]); });
  for (const std::string_view name : {"transpose", "zip"})
    builtins.function(name, "ANY -> ANY", 1, [](Arguments a) { return kMatrices.transpose(a[0]); });
  builtins.function("det", "ANY -> FORMULA", 1, determinant_of);
  builtins.function("posdef", "ANY -> CONSTRAINT", 1, positive_definiteness);
}

}  // namespace pav
