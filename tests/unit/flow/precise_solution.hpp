// The truth that the integrator is compared with: Taylor's method in MPFR, far more precise than a
// double. It works on whole series, by other identities than the integrator's.
#pragma once

#include <map>
#include <optional>

#include "stdlib/formula/formula.hpp"
#include "stdlib/interval/big_float.hpp"

namespace pav::testing {

class Precise {
 public:
  Precise(double x = 0) : value_(std::make_shared<BigFloat>(x, kBits)) {}

  friend Precise precisely(Op op, const Precise& a, const Precise& b);

  // NaN if it is undefined.
  double rounded() const { return value_->to_double(MPFR_RNDN); }

 private:
  static constexpr int kBits = 192;
  std::shared_ptr<BigFloat> value_;
};

Precise precisely(Op op, const Precise& a, const Precise& b = {});

inline Precise operator+(const Precise& a, const Precise& b) { return precisely(Op::Add, a, b); }
inline Precise operator-(const Precise& a, const Precise& b) { return precisely(Op::Sub, a, b); }
inline Precise operator*(const Precise& a, const Precise& b) { return precisely(Op::Mul, a, b); }
inline Precise operator/(const Precise& a, const Precise& b) { return precisely(Op::Div, a, b); }

using PrecisePoint = std::map<Variable, Precise>;

// The constants of the rates must be doubles, and `time` a multiple of 1/64. Gives nothing if a
// rate is undefined or the series stop converging. The error is about 1e-22.
std::optional<PrecisePoint> precise_solution(std::span<const Variable> states,
                                             std::span<const Formula> rates, PrecisePoint point,
                                             double time);

}  // namespace pav::testing
