// The operators of the language, on values. Each throws an `Error` for operands that it cannot
// take.
#pragma once

#include "interpreter/runtime/value.hpp"
#include "interpreter/syntax/tree.hpp"

namespace pav {

Value apply_operator(Operator op, const Value& operand);
Value apply_operator(Operator op, Value left, Value right);

// On numbers it gives a number, and otherwise a formula.
Value apply_arithmetic(Op op, const Value& operand);
Value apply_arithmetic(Op op, const Value& first, const Value& second);

// Nothing unless it is one of `+ - * / ^`.
std::optional<Op> arithmetic_of(Operator op);

// What `Matrices` needs in order to work on values.
struct ScalarValues {
  using Item = Value;
  static bool is_tuple(const Value& value) { return value.is<TuplePtr>(); }
  static bool is_scalar(const Value& value) { return is_formula(value); }
  static const std::vector<Value>& items(const Value& tuple) { return as_tuple(tuple); }
  static Value tuple(std::vector<Value> items) { return tuple_of(std::move(items)); }
  static Value apply(Op op, const Value& a) { return apply_arithmetic(op, a); }
  static Value apply(Op op, const Value& a, const Value& b) { return apply_arithmetic(op, a, b); }
  static bool is_same(const Value& a, const Value& b);
};

// `element in [lower, upper]`, where an end is a formula.
Value lies_between(const Value& element, const Value& lower, const Value& upper);

Value index_into(const Value& container, const Value& index);
Value make_interval(const Value& lower, const Value& upper);

}  // namespace pav
