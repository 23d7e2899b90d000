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

Value index_into(const Value& container, const Value& index);
Value make_interval(const Value& lower, const Value& upper);

}  // namespace pav
