#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "stdlib/interval/interval.hpp"

namespace pav {

// A script's NUM: one exact real, or a range of reals, known through enclosures.
class Number {
 public:
  Number() = default;

  // Exactly `x`, which may be infinite; NaN gives the empty number.
  Number(double x) : value_{x, x}, lower_end_hi_(x), upper_end_lo_(x) {}

  // Some real in `enclosure`.
  static Number within(Interval enclosure);

  // All of `range`.
  static Number spanning(Interval range);

  // `[lower, upper]`. It is empty if the ends are proved to be in the wrong order.
  static Number between(const Number& lower, const Number& upper);

  static std::optional<Number> parse(std::string_view numeral);
  static Number pi();
  static Number empty() { return kNaN; }

  // Both bounds are infinite for `inf` and `-inf`, which are no intervals.
  double lo() const { return value_.lo; }
  double hi() const { return value_.hi; }

  // A proper interval: `inf` becomes the reals beyond the largest double.
  Interval enclosure() const {
    return {std::min(value_.lo, kLargest), std::max(value_.hi, -kLargest)};
  }

  // Enclosures of the two ends. For one real, both are its enclosure.
  Interval lower_end() const { return {value_.lo, lower_end_hi_}; }
  Interval upper_end() const { return {upper_end_lo_, value_.hi}; }

  bool is_empty() const { return value_.is_empty(); }
  bool is_exact() const { return value_.is_point(); }
  bool is_infinite() const { return is_exact() && std::isinf(value_.lo); }
  bool is_integer() const { return is_exact() && !is_infinite() && std::floor(lo()) == lo(); }
  bool is_range() const { return lower_end_hi_ != value_.hi || upper_end_lo_ != value_.lo; }

  // Numbers with the same enclosure may differ. They are the same real if they also have the same
  // nonzero origin: a digest of the numerals and operations that made them.
  std::uint64_t origin() const { return origin_; }

  friend Number evaluate(Op op, const Number& a, const Number& b);

 private:
  Interval value_;
  double lower_end_hi_ = 0;
  double upper_end_lo_ = 0;
  std::uint64_t origin_ = 0;
};

// `Op::Pow` is the power of a script: an exact integer exponent allows a negative base.
Number evaluate(Op op, const Number& a, const Number& b = {});

// One double prints as the shortest text that reads back; anything else as outward bounds.
std::string to_string(const Number& number);

}  // namespace pav
