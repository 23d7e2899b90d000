// Counters and indices, which most arithmetic in a recursion is on, need no intervals.
#pragma once

#include "interpreter/runtime/value.hpp"
#include "interpreter/syntax/tree.hpp"

namespace pav {

[[gnu::always_inline]] inline bool is_small_integer(const Number* number) {
  return number != nullptr && number->is_exact() && !number->is_measured() &&
         std::abs(number->lo()) < 0x1p26 && number->lo() == static_cast<int>(number->lo());
}

// Whether it has put `a op b` in `result`, which may be where an operand is. A null operand is no
// number. Sums and products of such integers are doubles in any rounding mode.
[[gnu::always_inline]] inline bool apply_to_small_integers(Operator op, const Number* a,
                                                           const Number* b, Value& result) {
  if (!is_small_integer(a) || !is_small_integer(b)) return false;
  const double x = a->lo(), y = b->lo();
  switch (op) {
    case Operator::Add: return result.set<Number>(x + y), true;
    case Operator::Subtract: return result.set<Number>(x - y), true;
    case Operator::Multiply: return result.set<Number>(x * y), true;
    case Operator::Equal: return result.set<bool>(x == y), true;
    case Operator::NotEqual: return result.set<bool>(x != y), true;
    case Operator::Less: return result.set<bool>(x < y), true;
    case Operator::LessEqual: return result.set<bool>(x <= y), true;
    case Operator::Greater: return result.set<bool>(x > y), true;
    case Operator::GreaterEqual: return result.set<bool>(x >= y), true;
    default: return false;
  }
}

}  // namespace pav
