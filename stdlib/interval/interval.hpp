// Scalar intervals. Every operation encloses its exact result, whatever the rounding mode.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "stdlib/interval/op.hpp"

namespace pav {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kLargest = std::numeric_limits<double>::max();
inline constexpr double kSmallest = std::numeric_limits<double>::denorm_min();
inline constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

// A closed set of reals; an infinite bound is no member. The empty interval has NaN bounds.
struct Interval {
  double lo = 0;
  double hi = 0;

  static constexpr Interval empty() { return {kNaN, kNaN}; }
  static constexpr Interval entire() { return {-kInfinity, kInfinity}; }
  static constexpr Interval point(double x) { return {x, x}; }
  static constexpr Interval pi() { return {0x1.921fb54442d18p+1, 0x1.921fb54442d19p+1}; }

  bool is_empty() const { return !(lo <= hi); }
  bool is_point() const { return lo == hi; }
  bool is_bounded() const { return -kInfinity < lo && hi < kInfinity; }
  bool contains(double x) const { return lo <= x && x <= hi; }
  bool contains(Interval other) const {
    return other.is_empty() || (lo <= other.lo && other.hi <= hi);
  }
  bool meets(Interval other) const { return lo <= other.hi && other.lo <= hi; }
  double magnitude() const { return std::max(-lo, hi); }

  // Rounded up.
  double width() const;

  // A finite member: 0 for the whole line, and the outermost double for a half line.
  double mid() const;

  bool operator==(const Interval& other) const {
    return (lo == other.lo && hi == other.hi) || (is_empty() && other.is_empty());
  }
};

inline Interval intersect(Interval a, Interval b) {
  return a.meets(b) ? Interval{std::max(a.lo, b.lo), std::min(a.hi, b.hi)} : Interval::empty();
}

inline Interval hull(Interval a, Interval b) {
  if (a.is_empty()) return b;
  return b.is_empty() ? a : Interval{std::min(a.lo, b.lo), std::max(a.hi, b.hi)};
}

// The hull of the integers in `a`.
inline Interval integers_in(Interval a) {
  const Interval rounded{std::ceil(a.lo), std::floor(a.hi)};
  return rounded.is_empty() ? Interval::empty() : rounded;
}

inline double next_up(double x) { return std::nextafter(x, kInfinity); }
inline double next_down(double x) { return std::nextafter(x, -kInfinity); }

inline Interval operator-(Interval a) { return {-a.hi, -a.lo}; }
Interval operator+(Interval a, Interval b);
Interval operator-(Interval a, Interval b);
Interval operator*(Interval a, Interval b);
Interval operator/(Interval a, Interval b);

// Encloses the values of `op` at those points of its operands where it is defined.
Interval evaluate(Op op, Interval a, Interval b = {});

// Whether `op` is proved to be defined, or defined and continuous, all over its operands.
bool is_defined(Op op, Interval a, Interval b = {});
bool is_continuous(Op op, Interval a, Interval b = {});

}  // namespace pav
