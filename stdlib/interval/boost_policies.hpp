// Boost.Interval with policies of our own: its defaults trust libm to obey the rounding mode, and
// throw on an empty result.
#pragma once

#include <boost/numeric/interval.hpp>

#include "stdlib/interval/big_float.hpp"
#include "stdlib/interval/interval.hpp"
#include "stdlib/interval/rounding.hpp"

namespace pav {

using MpfrFunction = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);

// MPFR rounds correctly, and a second rounding in the same direction keeps the bound.
inline double rounded(MpfrFunction function, double x, mpfr_rnd_t direction) {
  BigFloat value(x);
  function(value.get(), value.get(), direction);
  return value.to_double(direction);
}

// Rounds upward only: a lower bound is the negated upper bound of the negated result.
class DirectedRounding {
 public:
  using unprotected_rounding = DirectedRounding;

  template <class Number>
  static double conv_down(Number x) {
    return x;
  }
  template <class Number>
  static double conv_up(Number x) {
    return x;
  }
  static double add_up(double a, double b) { return pinned(pinned(a) + b); }
  static double sub_up(double a, double b) { return pinned(pinned(a) - b); }
  static double mul_up(double a, double b) { return pinned(pinned(a) * b); }
  static double div_up(double a, double b) { return pinned(pinned(a) / b); }
  static double add_down(double a, double b) { return -add_up(-a, -b); }
  static double sub_down(double a, double b) { return -sub_up(b, a); }
  static double mul_down(double a, double b) { return -mul_up(-a, b); }
  static double div_down(double a, double b) { return -div_up(-a, b); }
  static double sqrt_up(double x) { return pinned(std::sqrt(pinned(x))); }
  static double sqrt_down(double x) {
    const double root = sqrt_up(x);
    return mul_up(root, root) == x ? root : next_down(root);
  }

 private:
  RoundUpward scope_;
};

using BoostInterval = boost::numeric::interval<
    double, boost::numeric::interval_lib::policies<
                DirectedRounding, boost::numeric::interval_lib::checking_base<double>>>;

inline BoostInterval to_boost(Interval a) { return {a.lo, a.hi}; }
inline Interval from_boost(const BoostInterval& a) { return {a.lower(), a.upper()}; }

}  // namespace pav
