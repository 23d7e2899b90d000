#include "tests/unit/builtins/real.hpp"

#include <vector>

#include "tests/unit/exact.hpp"

namespace pav::testing {
namespace {

constexpr mpfr_prec_t kBits = 256;

// Beyond two to this power, a sine would take too long.
constexpr mpfr_exp_t kLargestExponent = 5000;

std::shared_ptr<BigFloat> big(double x = 0) { return std::make_shared<BigFloat>(x, kBits); }

// Every operation but the periodic ones is monotone on each side of zero.
std::vector<mpfr_ptr> extreme_points(mpfr_ptr lo, mpfr_ptr hi, mpfr_ptr zero) {
  if (mpfr_equal_p(lo, hi) != 0) return {lo};
  if (mpfr_sgn(lo) < 0 && mpfr_sgn(hi) > 0) return {lo, zero, hi};
  return {lo, hi};
}

bool is_huge(mpfr_ptr x) {
  return mpfr_inf_p(x) || (mpfr_regular_p(x) && mpfr_get_exp(x) > kLargestExponent);
}

}  // namespace

Real::Real(double x) : lo_(big(x)), hi_(big(x)) {}

Real Real::decimal(const std::string& numeral) {
  Real result;
  mpfr_set_str(result.lo_->get(), numeral.c_str(), 10, MPFR_RNDD);
  mpfr_set_str(result.hi_->get(), numeral.c_str(), 10, MPFR_RNDU);
  return result;
}

Real Real::pi() { return compute(Op::Acos, -1); }

Real Real::without_value(Truth is_defined) {
  Real result;
  result.is_defined_ = is_defined;
  return result;
}

Interval Real::enclosure() const { return {lo_->to_double(MPFR_RNDD), hi_->to_double(MPFR_RNDU)}; }

Real Real::lower_end() const {
  Real result = *this;
  result.hi_ = lo_;
  return result;
}

Truth Real::is_positive() const {
  if (!has_value()) return is_defined_;
  if (mpfr_sgn(lo_->get()) > 0) return Truth::Yes;
  return mpfr_sgn(hi_->get()) > 0 ? Truth::Unsettled : Truth::No;
}

Truth Real::is_non_negative() const {
  return has_value() ? !compute(Op::Neg, *this).is_positive() : is_defined_;
}

Real compute(Op op, const Real& a, const Real& b) {
  if (!a.has_value() || !b.has_value())
    return Real::without_value(std::min(a.is_defined_, b.is_defined_));
  if (op == Op::Tan) return compute(Op::Sin, a) / compute(Op::Cos, a);
  Real result(kInfinity);
  mpfr_ptr lo = result.lo_->get(), hi = result.hi_->get();
  mpfr_set_inf(hi, -1);
  BigFloat zero, value(0, kBits);
  bool is_ever_defined = false, is_always_defined = true;
  for (mpfr_ptr x : extreme_points(a.lo_->get(), a.hi_->get(), zero.get())) {
    for (mpfr_ptr y : extreme_points(b.lo_->get(), b.hi_->get(), zero.get())) {
      compute_exactly(op, value.get(), x, y, MPFR_RNDD);
      is_always_defined = is_always_defined && !mpfr_nan_p(value.get());
      if (mpfr_nan_p(value.get())) continue;
      is_ever_defined = true;
      mpfr_min(lo, lo, value.get(), MPFR_RNDD);
      compute_exactly(op, value.get(), x, y, MPFR_RNDU);
      mpfr_max(hi, hi, value.get(), MPFR_RNDU);
    }
  }
  if (!is_ever_defined) return Real::without_value(Truth::No);
  if (!is_always_defined || is_huge(lo) || is_huge(hi))
    return Real::without_value(Truth::Unsettled);
  if (op == Op::Sin || op == Op::Cos) {
    // Their slope is at most 1.
    mpfr_sub(value.get(), a.hi_->get(), a.lo_->get(), MPFR_RNDU);
    mpfr_sub(lo, lo, value.get(), MPFR_RNDD);
    mpfr_add(hi, hi, value.get(), MPFR_RNDU);
  }
  // Just below the negative axis, the angle is near -pi.
  if (op == Op::Atan2 && mpfr_sgn(a.lo_->get()) < 0 && mpfr_sgn(a.hi_->get()) >= 0)
    mpfr_set_si(lo, -4, MPFR_RNDD);
  return result;
}

Truth lies_in(const Real& x, Interval side) {
  return std::min({x.is_defined(), side.lo == -kInfinity ? Truth::Yes : side.lo <= x,
                   side.hi == kInfinity ? Truth::Yes : x <= side.hi});
}

}  // namespace pav::testing
