// Functions over tuples, and over anything.
#include "interpreter/builtins/builtin.hpp"
#include "interpreter/runtime/conditions.hpp"
#include "interpreter/runtime/operators.hpp"
#include "stdlib/contractor/combinators.hpp"

namespace pav {
namespace {

// `sum(x)` is the sum of one term, although its brackets make no tuple.
std::span<const Value> items_of(const Value& value, bool (*is_item)(const Value&)) {
  return is_item(value) ? std::span(&value, 1) : std::span(as_tuple(value));
}

Value total(Op op, double neutral, const Value& terms) {
  Value result = Number(neutral);
  for (const Value& term : items_of(terms, is_formula)) {
    result = result.is<Number>() && as_number(result).is_exact() &&
                     as_number(result).lo() == neutral && is_formula(term)
                 ? term
                 : apply_arithmetic(op, result, term);
  }
  return result;
}

Value fold(Arguments arguments) {
  const Value& step = as_tuple(arguments[0], 2)[0];
  as_function(step);
  Value so_far = as_tuple(arguments[0])[1];
  for (const Value& item : as_tuple(arguments[1])) {
    std::vector<Value> pair(2);
    pair[0] = std::move(so_far);
    pair[1] = item;
    so_far = call(step, tuple_of(std::move(pair)));
  }
  return so_far;
}

}  // namespace

void add_tuples(Builtins& builtins) {
  builtins.function(
      "id", "ANY -> ANY", 1, [](Arguments a) { return std::move(a[0]); }, contracting(sequence({})),
      sequence({}));
  builtins.function("sum", "ANY -> FORMULA", 1,
                    [](Arguments a) { return total(Op::Add, 0, a[0]); });
  builtins.function("prod", "ANY -> FORMULA", 1,
                    [](Arguments a) { return total(Op::Mul, 1, a[0]); });
  builtins.function("all", "ANY -> CONSTRAINT", 1,
                    [](Arguments a) { return junction_of(true, items_of(a[0], is_constraint)); });
  builtins.function("any", "ANY -> CONSTRAINT", 1,
                    [](Arguments a) { return junction_of(false, items_of(a[0], is_constraint)); });
  builtins.function("at_least", "NUM -> ANY -> CONSTRAINT", 2, [](Arguments a) {
    return quorum_of(as_integer(a[0]), items_of(a[1], is_constraint));
  });
  builtins.function("length", "ANY -> NUM", 1,
                    [](Arguments a) { return count_value(as_tuple(a[0]).size()); });
  builtins.function("fold", "(ANY -> ANY, ANY) -> ANY -> ANY", 2, fold);
  builtins.function("flatten", "ANY -> ANY", 1,
                    [](Arguments a) { return tuple_of(flattened(a[0])); });
}

}  // namespace pav
