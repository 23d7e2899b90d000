// Elementary functions on one vector of lanes, forward and backward.
//
// Everything here runs with rounding to nearest, which SLEEF's bound of one ulp needs. A result is
// then moved outward by at least 1.5 ulps. That margin is trusted only where the hard arguments of
// tests/unit/interval bear it out. Other lanes are `doubtful`: the caller computes those again with
// scalar intervals.
#if defined(PAV_VECTOR_ELEMENTARY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PAV_VECTOR_ELEMENTARY_INL
#undef PAV_VECTOR_ELEMENTARY_INL
#else
#define PAV_VECTOR_ELEMENTARY_INL
#endif

#include <hwy/contrib/math/math-inl.h>

#include <numbers>

#include "stdlib/interval/vector_exp-inl.hpp"
#include "stdlib/interval/vector_sine-inl.hpp"
#include "stdlib/interval/wide_call.hpp"

// sleef.h hides the functions of any instruction set that the command line does not enable.
#undef PAV_SLEEF_NAME
#if HWY_TARGET == HWY_AVX3
#define PAV_SLEEF_NAME(name) Sleef_##name##d8_u10avx512f
#elif HWY_TARGET == HWY_AVX2
#define PAV_SLEEF_NAME(name) Sleef_##name##d4_u10avx2
#elif HWY_TARGET == HWY_SSE4
#define PAV_SLEEF_NAME(name) Sleef_##name##d2_u10sse4
#elif HWY_TARGET == PAV_HWY_NEON
#define PAV_SLEEF_NAME(name) Sleef_##name##d2_u10advsimd
#else
#define PAV_SLEEF_NAME(name) Sleef_##name##d1_u10purec
#endif
#undef PAV_SLEEF_CALL
#if HWY_COMPILER_CLANG && (HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2)
#define PAV_SLEEF_CALL(name, ...) (call_wide(PAV_SLEEF_NAME(name), __VA_ARGS__), x)
#else
#define PAV_SLEEF_CALL(name, ...) (Doubles{PAV_SLEEF_NAME(name)(__VA_ARGS__)})
#endif
#define PAV_SLEEF_UNARY(name)               \
  extern "C" Raw PAV_SLEEF_NAME(name)(Raw); \
  HWY_INLINE Doubles sleef_##name(Doubles x) { return PAV_SLEEF_CALL(name, x.raw); }
#define PAV_SLEEF_BINARY(name)                            \
  extern "C" Raw PAV_SLEEF_NAME(name)(Raw, Raw);          \
  HWY_INLINE Doubles sleef_##name(Doubles x, Doubles y) { \
    return PAV_SLEEF_CALL(name, x.raw, y.raw);            \
  }

HWY_BEFORE_NAMESPACE();
namespace pav::HWY_NAMESPACE {

using Raw = decltype(Doubles{}.raw);
PAV_SLEEF_UNARY(exp)
PAV_SLEEF_UNARY(log)
PAV_SLEEF_UNARY(sin)
PAV_SLEEF_UNARY(cos)
PAV_SLEEF_UNARY(tan)
PAV_SLEEF_UNARY(asin)
PAV_SLEEF_UNARY(acos)
PAV_SLEEF_UNARY(atan)
PAV_SLEEF_UNARY(sinh)
PAV_SLEEF_UNARY(cosh)
PAV_SLEEF_UNARY(tanh)
PAV_SLEEF_UNARY(asinh)
PAV_SLEEF_UNARY(acosh)
PAV_SLEEF_UNARY(atanh)
PAV_SLEEF_UNARY(cbrt)
PAV_SLEEF_BINARY(pow)
PAV_SLEEF_BINARY(atan2)

inline constexpr double kPi = std::numbers::pi;
inline constexpr Interval kWholeTurn{-Interval::pi().hi, Interval::pi().hi};
inline constexpr Interval kHalfTurn{kWholeTurn.lo / 2, kWholeTurn.hi / 2};

struct Image {
  Intervals value;
  Flags doubtful = no_flags();
};

// 2^-51 of a normal number is 2 to 4 ulps, and rounding the sum takes back at most half of one.
// The constant covers subnormal results.
HWY_INLINE Doubles above(Doubles r) {
  r = Max(r, all(-kLargest));
  return Add(r, Add(Mul(Abs(r), all(0x1p-51)), all(3 * kSmallest)));
}
HWY_INLINE Intervals around(Doubles lo, Doubles hi) { return {above(Neg(lo)), above(hi)}; }

// Cuts an enclosure back to what is known without computing: an increasing function is at least
// `value` from `argument` on, and at most `value` up to it.
HWY_INLINE Intervals anchored(Intervals image, Intervals x, double argument, double value) {
  return {IfThenElse(Ge(x.lo(), all(argument)), Min(image.neg_lo, all(-value)), image.neg_lo),
          IfThenElse(Le(x.hi, all(argument)), Min(image.hi, all(value)), image.hi)};
}

// The centres of boxes are points, and one call then serves both ends.
template <Doubles (*kFunction)(Doubles)>
HWY_INLINE Intervals increasing(Intervals x, double argument, double value, Interval range) {
  const Doubles at_hi = kFunction(x.hi);
  const Doubles at_lo = AllTrue(kTag, Eq(x.lo(), x.hi)) ? at_hi : kFunction(x.lo());
  const Intervals image = anchored(around(at_lo, at_hi), x, argument, value);
  return empty_where(x.is_empty(),
                     {Min(image.neg_lo, all(-range.lo)), Min(image.hi, all(range.hi))});
}

HWY_INLINE Flags has_bound_of_size(Intervals x, double least, double most) {
  return Or(And(Gt(Abs(x.neg_lo), all(least)), Lt(Abs(x.neg_lo), all(most))),
            And(Gt(Abs(x.hi), all(least)), Lt(Abs(x.hi), all(most))));
}

// SLEEF overflows a little early.
HWY_INLINE Flags nearly_overflows(Intervals x) { return has_bound_of_size(x, 709, 711); }
HWY_INLINE Flags square_overflows(Intervals x) { return has_bound_of_size(x, 1e150, kInfinity); }

// A lane's result does not depend on its neighbours.
HWY_INLINE Doubles exp_at(Doubles x) {
  const Flags is_far = Gt(Abs(x), all(kLargestModerateExponent));
  const Doubles moderate = moderate_exp(IfThenZeroElse(is_far, x));
  return HWY_LIKELY(!any(is_far)) ? moderate : IfThenElse(is_far, sleef_exp(x), moderate);
}

HWY_INLINE Image exp(Intervals x) {
  return {increasing<exp_at>(x, 0, 1, {0, kInfinity}), nearly_overflows(x)};
}
HWY_INLINE Image log(Intervals x) {
  x = empty_unless(positive(x.hi), non_negative(x));
  return {increasing<sleef_log>(x, 1, 0, Interval::entire())};
}
HWY_INLINE Image asin(Intervals x) {
  return {increasing<sleef_asin>(meet(x, all(Interval{-1, 1})), 0, 0, kHalfTurn)};
}
HWY_INLINE Doubles sleef_acos_of_negated(Doubles x) { return sleef_acos(Neg(x)); }
HWY_INLINE Image acos(Intervals x) {
  x = meet(neg(x), all(Interval{-1, 1}));
  return {increasing<sleef_acos_of_negated>(x, -1, 0, {0, kWholeTurn.hi})};
}
HWY_INLINE Image atan(Intervals x) { return {increasing<sleef_atan>(x, 0, 0, kHalfTurn)}; }
HWY_INLINE Image sinh(Intervals x) {
  return {increasing<sleef_sinh>(x, 0, 0, Interval::entire()), nearly_overflows(x)};
}
HWY_INLINE Image cosh(Intervals x) {
  return {increasing<sleef_cosh>(abs(x), 0, 1, {1, kInfinity}), nearly_overflows(x)};
}
HWY_INLINE Image tanh(Intervals x) { return {increasing<sleef_tanh>(x, 0, 0, {-1, 1})}; }
HWY_INLINE Image asinh(Intervals x) {
  return {increasing<sleef_asinh>(x, 0, 0, Interval::entire()), square_overflows(x)};
}
HWY_INLINE Image acosh(Intervals x) {
  x = meet(x, all(Interval{1, kInfinity}));
  return {increasing<sleef_acosh>(x, 1, 0, {0, kInfinity}), square_overflows(x)};
}
HWY_INLINE Image atanh(Intervals x) {
  x = empty_unless(And(Gt(x.hi, all(-1)), Lt(x.lo(), all(1))), meet(x, all(Interval{-1, 1})));
  return {increasing<sleef_atanh>(x, 0, 0, Interval::entire())};
}
HWY_INLINE Image cbrt(Intervals x) { return {increasing<sleef_cbrt>(x, 0, 0, Interval::entire())}; }

// The integers k for which (k + phase) pi may lie in x. Three roundings err by less than 2^-51 of
// |x| / pi + 1; the slack is twice that, and with `side` -1 it gives those that must.
HWY_INLINE Intervals half_turns_in(Intervals x, double phase, double side = 1) {
  const Doubles lo = Sub(Mul(x.lo(), all(1 / kPi)), all(phase));
  const Doubles hi = Sub(Mul(x.hi, all(1 / kPi)), all(phase));
  const Doubles slack = Mul(Add(Max(Abs(lo), Abs(hi)), all(2)), all(side * 0x1p-50));
  return {floor_of(Sub(slack, lo)), floor_of(Add(hi, slack))};
}

// Below 1e14, SLEEF subtracts multiples of pi/2 with an error of about 2^-135 |x|. From 3e9 on,
// that is more than an ulp of the smallest remainders, which give the results nearest to a zero or
// a pole. The two limits keep it below a thousandth of one.
inline constexpr double kLargeAngle = 0x1p26;
inline constexpr double kSmallRemainder = 0x1p-20;

HWY_INLINE Flags is_large_angle(Intervals x) { return Gt(x.magnitude(), all(kLargeAngle)); }
HWY_INLINE Flags is_near_zero(Doubles a, Doubles b) {
  return Lt(Min(Abs(a), Abs(b)), all(kSmallRemainder));
}
HWY_INLINE Flags is_near_pole(Doubles a, Doubles b) {
  return Gt(Max(Abs(a), Abs(b)), all(1 / kSmallRemainder));
}

// Sine or cosine at any angle. It peaks at (2k + phase) pi and is monotone between its extrema.
template <Doubles (*kFunction)(Doubles)>
HWY_INLINE Image wave(Intervals x, double phase) {
  const Intervals turns = half_turns_in(x, phase);
  const Flags is_partial = Le(turns.width(), all(0));
  Intervals image = all(Interval{-1, 1});
  Flags doubtful = no_flags();
  if (any(is_partial)) {
    // SLEEF is slow on a vector that holds a huge argument, so unused lanes get zero.
    const Doubles at_lo = kFunction(IfThenElseZero(is_partial, x.lo()));
    const Doubles at_hi = kFunction(IfThenElseZero(is_partial, x.hi));
    const Intervals ends = around(Min(at_lo, at_hi), Max(at_lo, at_hi));
    const Doubles half = Mul(turns.hi, all(0.5));
    const Flags is_monotone = negative(turns.width());
    const Flags peaks = Eq(half, floor_of(half));
    image.neg_lo =
        IfThenElse(And(is_partial, Or(is_monotone, peaks)), Min(ends.neg_lo, all(1)), all(1));
    image.hi =
        IfThenElse(And(is_partial, Or(is_monotone, Not(peaks))), Min(ends.hi, all(1)), all(1));
    doubtful = And(And(is_partial, is_large_angle(x)), is_near_zero(at_lo, at_hi));
  }
  return {empty_where(x.is_empty(), image), doubtful};
}

HWY_INLINE Image sin(Intervals x) { return wave<sleef_sin>(x, 0.5); }
HWY_INLINE Image cos(Intervals x) { return wave<sleef_cos>(x, 0); }

// The same at moderate angles, where it is several times as quick.
template <bool kIsSine, bool kArePoints>
HWY_INLINE Intervals moderate_wave(Intervals x) {
  Intervals image = kArePoints ? wave_at(reduced<kIsSine>(x.hi))
                               : wave_between(reduced<kIsSine>(x.lo()), reduced<kIsSine>(x.hi));
  if (kIsSine) image = choose(Le(x.magnitude(), all(3)), anchored(image, x, 0, 0), image);
  return empty_where(x.is_empty(), image);
}

HWY_INLINE Image tan(Intervals x) {
  const Flags has_no_pole = negative(half_turns_in(x, 0.5).width());
  const Flags has_pole = Or(Ge(half_turns_in(x, 0.5, -1).width(), all(0)), Gt(x.width(), all(4)));
  const Intervals branch{IfThenElseZero(has_no_pole, x.neg_lo), IfThenElseZero(has_no_pole, x.hi)};
  const Doubles at_lo = sleef_tan(branch.lo());
  const Doubles at_hi = sleef_tan(branch.hi);
  const Flags is_inexact =
      And(is_large_angle(branch), Or(is_near_zero(at_lo, at_hi), is_near_pole(at_lo, at_hi)));
  Intervals image = around(at_lo, at_hi);
  image = choose(Le(x.magnitude(), all(1.5)), anchored(image, x, 0, 0), image);
  return {empty_where(x.is_empty(), choose(has_no_pole, image, all(Interval::entire()))),
          Or(is_inexact, Not(Or(x.is_empty(), Or(has_no_pole, has_pole))))};
}

// For a function that is monotone in each argument when the other is fixed.
template <Doubles (*kFunction)(Doubles, Doubles)>
HWY_INLINE Intervals hull_of_corners(Intervals x, Intervals y) {
  const Doubles a = kFunction(x.lo(), y.lo());
  const Doubles b = kFunction(x.hi, y.lo());
  const Doubles c = kFunction(x.lo(), y.hi);
  const Doubles d = kFunction(x.hi, y.hi);
  return empty_where(Or(x.is_empty(), y.is_empty()),
                     around(Min(Min(a, b), Min(c, d)), Max(Max(a, b), Max(c, d))));
}

HWY_INLINE Doubles sleef_pow_of_magnitude(Doubles x, Doubles y) { return sleef_pow(Abs(x), y); }

HWY_INLINE Image pow(Intervals x, Intervals y) {
  x = non_negative(x);
  const Intervals image = hull_of_corners<sleef_pow_of_magnitude>(x, y);
  // SLEEF gives up on huge exponents, and overflows a little early. Its error grows with the
  // logarithm of the result, to 1.3 ulps.
  return {non_negative(image), Or(Or(Eq(x.hi, all(0)), Gt(image.lo(), all(1e300))),
                                  has_bound_of_size(y, 1e15, kInfinity))};
}

HWY_INLINE Image atan2(Intervals y, Intervals x) {
  const Flags crosses_cut = And(And(positive(y.neg_lo), Ge(y.hi, all(0))), positive(x.neg_lo));
  const Flags touches_cut = And(y.has_zero(), Ge(x.neg_lo, all(0)));
  Intervals image = meet(hull_of_corners<sleef_atan2>(y, x), all(kWholeTurn));
  image = anchored(image, choose(negative(x.neg_lo), y, all(Interval::entire())), 0, 0);
  const Flags is_extreme = Or(Or(square_overflows(x), square_overflows(y)),
                              Or(has_bound_of_size(x, 0, 1e-150), has_bound_of_size(y, 0, 1e-150)));
  return {choose(crosses_cut, all(kWholeTurn), image),
          AndNot(crosses_cut, Or(touches_cut, is_extreme))};
}

// The n-th root of z >= 0. Rounding 1/n changes it by less than 745 * 2^-53 / n of itself.
HWY_INLINE Intervals root_of_magnitude(Intervals z, double n) {
  const Doubles exponent = all(1 / n);
  const Intervals root = around(Mul(sleef_pow_of_magnitude(z.lo(), exponent), all(1 - 0x1p-44)),
                                Mul(sleef_pow_of_magnitude(z.hi, exponent), all(1 + 0x1p-44)));
  return empty_where(z.is_empty(), anchored(root, z, 0, 0));
}

// The functions below move a lower bound `x` up to the next solution of a periodic equation. They
// make fewer than ten roundings of numbers below |x| + 8, so they widen the solutions, and shorten
// the step, by 2^-49 times that. Past 2^48 the slack exceeds a period, and x stays.
HWY_INLINE Doubles periodic_slack(Doubles x) { return Mul(Add(Abs(x), all(8)), all(0x1p-49)); }

HWY_INLINE Doubles advanced(Doubles x, Doubles from, Doubles to) {
  const Doubles step = Sub(Sub(to, from), periodic_slack(x));
  return IfThenElse(positive(step), Add(x, step), x);
}

// The solutions are phase + 2 k pi +- angles, for angles within [0, pi].
HWY_INLINE Doubles next_on_wave(Doubles x, Intervals angles, double phase) {
  const Doubles period = all(2 * kPi);
  const Doubles a = Sub(angles.lo(), periodic_slack(x));
  const Doubles b = Add(angles.hi, periodic_slack(x));
  const Doubles shifted = Sub(x, all(phase));
  const Doubles r = Sub(shifted, Mul(floor_of(Mul(shifted, all(0.5 / kPi))), period));
  const Doubles later = IfThenElse(Le(r, Sub(period, a)), Sub(period, b), Add(period, a));
  return advanced(x, r, IfThenElse(Le(r, Neg(a)), r, IfThenElse(Le(r, b), a, later)));
}

// The solutions are k pi + angles, for angles within [-pi/2, pi/2].
HWY_INLINE Doubles next_on_branch(Doubles x, Intervals angles) {
  const Doubles period = all(kPi);
  const Doubles a = Sub(angles.lo(), periodic_slack(x));
  const Doubles b = Add(angles.hi, periodic_slack(x));
  const Doubles r = Sub(x, Mul(floor_of(Add(Mul(x, all(1 / kPi)), all(0.5))), period));
  return advanced(x, r,
                  IfThenElse(Le(r, Sub(b, period)), r, IfThenElse(Le(r, b), a, Add(a, period))));
}

HWY_INLINE Intervals between(Doubles lo, Doubles neg_hi, Intervals angles) {
  return empty_unless(AndNot(angles.is_empty(), Le(lo, Neg(neg_hi))), {Neg(lo), Neg(neg_hi)});
}

// Only the absolute error of an angle matters here, so Highway's quicker arc cosine will do. It
// states 2 ulps, which is at most 2^-50.
HWY_INLINE Intervals angles_with_cosine(Intervals z) {
  z = meet(z, all(Interval{-1, 1}));
  const Doubles margin = all(0x1p-48);
  return empty_where(z.is_empty(), {Min(Sub(margin, Acos(kTag, z.hi)), all(0)),
                                    Min(Add(Acos(kTag, z.lo()), margin), all(kWholeTurn.hi))});
}

HWY_INLINE Intervals unwave(Intervals x, Intervals z, double phase) {
  const Intervals angles = angles_with_cosine(z);
  return between(next_on_wave(x.lo(), angles, phase), next_on_wave(Neg(x.hi), angles, -phase),
                 angles);
}
HWY_INLINE Intervals unsin(Intervals x, Intervals z) { return unwave(x, z, kPi / 2); }
HWY_INLINE Intervals uncos(Intervals x, Intervals z) { return unwave(x, z, 0); }

HWY_INLINE Intervals untan(Intervals x, Intervals z) {
  const Intervals angles = atan(z).value;
  return between(next_on_branch(x.lo(), angles), next_on_branch(Neg(x.hi), neg(angles)), angles);
}

// The double kPi / 2 lies just short of the pole.
HWY_INLINE Intervals unatan(Intervals x, Intervals z) {
  const Intervals branch{Max(Min(z.neg_lo, all(kPi / 2)), all(-kPi / 2)),
                         Max(Min(z.hi, all(kPi / 2)), all(-kPi / 2))};
  const Intervals image = around(sleef_tan(branch.lo()), sleef_tan(branch.hi));
  const Intervals slopes{IfThenElse(Ge(z.neg_lo, all(kPi / 2)), all(kInfinity), image.neg_lo),
                         IfThenElse(Ge(z.hi, all(kPi / 2)), all(kInfinity), image.hi)};
  return empty_unless(meets(z, all(kHalfTurn)), meet(x, slopes));
}

}  // namespace pav::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
