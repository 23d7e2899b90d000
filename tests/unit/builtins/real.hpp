// The truth that the property tests compare with: MPFR intervals far thinner than a double.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "stdlib/interval/big_float.hpp"
#include "stdlib/interval/interval.hpp"

namespace pav::testing {

// In this order, `and` is the minimum and `or` the maximum.
enum class Truth : std::uint8_t { No, Unsettled, Yes };

inline Truth operator!(Truth a) { return Truth(2 - static_cast<int>(a)); }

class Real {
 public:
  Real(double x = 0);

  static Real decimal(const std::string& numeral);
  static Real pi();
  static Real without_value(Truth is_defined);

  Truth is_defined() const { return is_defined_; }
  bool has_value() const { return is_defined_ == Truth::Yes; }

  // These need a value.
  Interval enclosure() const;
  Real lower_end() const;

  // `No` if it is undefined.
  Truth is_positive() const;
  Truth is_non_negative() const;

  friend Real compute(Op op, const Real& a, const Real& b);

 private:
  Truth is_defined_ = Truth::Yes;
  std::shared_ptr<BigFloat> lo_;
  std::shared_ptr<BigFloat> hi_;
};

Real compute(Op op, const Real& a, const Real& b = {});

inline Real operator+(const Real& a, const Real& b) { return compute(Op::Add, a, b); }
inline Real operator-(const Real& a, const Real& b) { return compute(Op::Sub, a, b); }
inline Real operator*(const Real& a, const Real& b) { return compute(Op::Mul, a, b); }
inline Real operator/(const Real& a, const Real& b) { return compute(Op::Div, a, b); }

inline Truth operator<(const Real& a, const Real& b) { return (b - a).is_positive(); }
inline Truth operator<=(const Real& a, const Real& b) { return (b - a).is_non_negative(); }

// An infinite bound holds every real on its side.
Truth lies_in(const Real& x, Interval side);

}  // namespace pav::testing
