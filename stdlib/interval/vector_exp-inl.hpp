// The exponential at moderate arguments, on one vector of lanes, with rounding to nearest.
#if defined(PAV_VECTOR_EXP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PAV_VECTOR_EXP_INL
#undef PAV_VECTOR_EXP_INL
#else
#define PAV_VECTOR_EXP_INL
#endif

#include <array>
#include <numbers>

#include "stdlib/interval/vector_interval-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pav::HWY_NAMESPACE {

// Within it, every result is a normal double.
inline constexpr double kLargestModerateExponent = 700;

// e^x is 2^n e^r, where r = x - n log 2 is under 0.35 in size. With u = 2^-53, the result is off by
// under 2.4u of itself, fused or not:
//   0.4u from r. The first part of log 2 has 32 bits, so its product and difference are exact;
//   0.5u from the terms r^2 to r^13, which are off by under 5u of their sum, and the rest left out;
//   0.5u from adding r, and u from adding 1. Scaling by 2^n is exact.
HWY_INLINE Doubles moderate_exp(Doubles x) {
  static constexpr std::array kFactors{
      1 / 6227020800.0, 1 / 479001600.0, 1 / 39916800.0, 1 / 3628800.0, 1 / 362880.0, 1 / 40320.0,
      1 / 5040.0,       1 / 720.0,       1 / 120.0,      1 / 24.0,      1 / 6.0,      1 / 2.0};
  // The sum is rounded to an integer, and its last bits are the exponent field of 2^n.
  const Doubles bias = all(0x1.8p52 + 1023);
  const Doubles biased = MulAdd(x, all(std::numbers::log2e), bias);
  const Doubles n = Sub(biased, bias);
  const Doubles r = NegMulAdd(n, all(0x1.a39ef35793c76p-33), NegMulAdd(n, all(0x1.62e42feep-1), x));
  Doubles sum = all(kFactors[0]);
#pragma GCC unroll 11
  for (std::size_t i = 1; i < kFactors.size(); ++i) sum = MulAdd(sum, r, all(kFactors[i]));
  const Doubles power = BitCast(kTag, ShiftLeft<52>(BitCast(RebindToUnsigned<Tag>(), biased)));
  return Mul(Add(MulAdd(Mul(r, r), sum, r), all(1)), power);
}

}  // namespace pav::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
