// Scalar sums and products for inner loops inside a `RoundUpward` scope. They give what the
// operators of `Interval` give, without a call or a look at the rounding mode.
#pragma once

#include "stdlib/interval/interval.hpp"

namespace pav::upward {

// A lower bound is the negated upper bound of the negated result.
inline Interval add(Interval a, Interval b) { return {-(-a.lo - b.lo), a.hi + b.hi}; }
inline Interval sub(Interval a, Interval b) { return add(a, -b); }

inline Interval mul(Interval a, Interval b) {
  // Only finite bounds are sure to give no NaN.
  if (!((a.hi - a.lo) + (b.hi - b.lo) < kInfinity)) return a * b;
  const double minus_lo = -a.lo, minus_hi = -a.hi;
  return {-std::max(std::max(minus_lo * b.lo, minus_lo * b.hi),
                    std::max(minus_hi * b.lo, minus_hi * b.hi)),
          std::max(std::max(a.lo * b.lo, a.lo * b.hi), std::max(a.hi * b.lo, a.hi * b.hi))};
}

inline Interval add_product(Interval sum, Interval a, Interval b) { return add(sum, mul(a, b)); }

}  // namespace pav::upward
