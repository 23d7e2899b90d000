#pragma once

#include <optional>

#include "interpreter/runtime/value.hpp"
#include "interpreter/syntax/tree.hpp"

namespace pav {

// A constraint if an operand is a formula, else a truth value, which may be undecided.
// Nothing if the operator cannot compare these types.
std::optional<Value> compare(Operator op, const Value& left, const Value& right);

}  // namespace pav
