// Precisions as values: a number, or a box with a width for each axis.
#pragma once

#include "interpreter/runtime/value.hpp"
#include "interpreter/syntax/tree.hpp"

namespace pav {

// Throws `WrongType` unless each width is positive.
Precision as_precision(const Value& value);

// `k * eps`, `eps * k` and `eps / k` for a box that is a precision and a positive number; else
// nothing.
std::optional<Value> scaled_precision(Operator op, const Value& left, const Value& right);

// What `map* bisect` is to go by: the precision of the `P` that these boxes were too large for.
Precision pending_precision(const Value& boxes);

// Gives it to a subpaving that nothing else refers to yet.
Value with_pending_precision(Value boxes, const Precision& precision);

}  // namespace pav
