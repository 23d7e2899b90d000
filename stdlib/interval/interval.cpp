#include "stdlib/interval/interval.hpp"

#include <array>

#include "stdlib/interval/boost_policies.hpp"

namespace pav {
namespace {

constexpr Interval kNonNegative{0, kInfinity};
constexpr Interval kUnit{-1, 1};

Interval increasing(MpfrFunction function, Interval a) {
  if (a.is_empty()) return a;
  const Interval image{rounded(function, a.lo, MPFR_RNDD), rounded(function, a.hi, MPFR_RNDU)};
  // Only a pole, as in log(0), gives an infinity on the wrong side.
  return image.lo == kInfinity || image.hi == -kInfinity ? Interval::empty() : image;
}

Interval decreasing(MpfrFunction function, Interval a) {
  if (a.is_empty()) return a;
  return {rounded(function, a.hi, MPFR_RNDD), rounded(function, a.lo, MPFR_RNDU)};
}

Interval absolute(Interval a) { return from_boost(abs(to_boost(a))); }

// Bit k is set if `a` may hold a point (k + 4n) pi/2.
unsigned quarter_turns_in(Interval a) {
  if (!a.is_bounded() || a.width() > 7) return 0b1111;
  // No double lies within 2^-64 of a nonzero multiple of pi/2, so these bits settle the rounding.
  const mpfr_prec_t bits = 192 + std::max(0, std::ilogb(std::max(1.0, a.magnitude())));
  BigFloat half_pi(0, bits), first(a.lo, bits), last(a.hi, bits), four(4);
  mpfr_const_pi(half_pi.get(), MPFR_RNDN);
  mpfr_div_2ui(half_pi.get(), half_pi.get(), 1, MPFR_RNDN);
  mpfr_div(first.get(), first.get(), half_pi.get(), MPFR_RNDN);
  mpfr_div(last.get(), last.get(), half_pi.get(), MPFR_RNDN);
  mpfr_ceil(first.get(), first.get());
  mpfr_floor(last.get(), last.get());
  mpfr_sub(last.get(), last.get(), first.get(), MPFR_RNDN);
  mpfr_fmod(first.get(), first.get(), four.get(), MPFR_RNDN);
  const long start = mpfr_get_si(first.get(), MPFR_RNDN) + 4;
  unsigned turns = 0;
  for (long k = 0; k <= mpfr_get_si(last.get(), MPFR_RNDN); ++k) turns |= 1U << (start + k) % 4;
  return turns;
}

bool holds_pole_of_tan(Interval a) { return (quarter_turns_in(a) & 0b1010) != 0; }

// Sine or cosine, which peaks at quarter turn `peak` and is monotone between its extrema.
Interval wave(MpfrFunction function, int peak, Interval a) {
  if (a.is_point()) return increasing(function, a);
  const unsigned turns = quarter_turns_in(a);
  if (turns == 0b1111) return kUnit;
  const Interval ends = hull(increasing(function, Interval::point(a.lo)),
                             increasing(function, Interval::point(a.hi)));
  return {(turns >> (peak + 2) & 1) != 0 ? -1 : ends.lo, (turns >> peak & 1) != 0 ? 1 : ends.hi};
}

using MpfrBinary = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);

// For a function that is monotone in each argument when the other is fixed.
Interval hull_of_corners(MpfrBinary function, Interval a, Interval b) {
  Interval image{kInfinity, -kInfinity};
  BigFloat result;
  for (const double x : {a.lo, a.hi}) {
    for (const double y : {b.lo, b.hi}) {
      BigFloat first(x == 0 ? 0 : x), second(y == 0 ? 0 : y);
      function(result.get(), first.get(), second.get(), MPFR_RNDD);
      image.lo = std::min(image.lo, result.to_double(MPFR_RNDD));
      function(result.get(), first.get(), second.get(), MPFR_RNDU);
      image.hi = std::max(image.hi, result.to_double(MPFR_RNDU));
    }
  }
  return image;
}

Interval power(Interval base, Interval exponent) {
  base = intersect(base, kNonNegative);
  if (base.is_empty()) return base;
  if (base.hi == 0) return exponent.hi > 0 ? Interval{0, 0} : Interval::empty();
  return hull_of_corners(mpfr_pow, base, exponent);
}

Interval integer_power(Interval base, double n) {
  if (n == 0) return {1, 1};
  if (n == 1) return base;
  if (n == 2) return from_boost(square(to_boost(base)));
  const Interval above = power(base, Interval::point(n));
  const Interval below = power(-base, Interval::point(n));
  return hull(above, std::fmod(n, 2) == 0 ? below : -below);
}

// The angles of the points with y >= 0, the origin aside.
Interval upper_angles(Interval y, Interval x) {
  if (y.hi == 0) {
    return hull(x.hi > 0 ? Interval{0, 0} : Interval::empty(),
                x.lo < 0 ? Interval::pi() : Interval::empty());
  }
  if (y.lo == 0 && x.contains(0)) {
    const Interval pi = Interval::pi();
    return {x.hi > 0 ? 0 : pi.lo / 2, x.lo < 0 ? pi.hi : pi.hi / 2};
  }
  return hull_of_corners(mpfr_atan2, y, x);
}

Interval angles(Interval y, Interval x) {
  const Interval above =
      y.hi >= 0 ? upper_angles(intersect(y, kNonNegative), x) : Interval::empty();
  return y.lo < 0 ? hull(above, -upper_angles(intersect(-y, kNonNegative), x)) : above;
}

double sign_of(double x) { return x > 0 ? 1 : x < 0 ? -1 : 0; }
Interval truth(bool certain, bool possible) { return {certain ? 1.0 : 0.0, possible ? 1.0 : 0.0}; }

}  // namespace

double Interval::width() const {
  const DirectedRounding rounding;
  return DirectedRounding::sub_up(hi, lo);
}

double Interval::mid() const {
  if (lo == -kInfinity) return hi == kInfinity ? 0 : -kLargest;
  if (hi == kInfinity) return kLargest;
  const double centre = magnitude() < kLargest / 2 ? (lo + hi) / 2 : lo / 2 + hi / 2;
  return is_empty() ? kNaN : std::clamp(centre, lo, hi);
}

Interval operator+(Interval a, Interval b) { return from_boost(to_boost(a) + to_boost(b)); }
Interval operator-(Interval a, Interval b) { return from_boost(to_boost(a) - to_boost(b)); }
Interval operator*(Interval a, Interval b) { return from_boost(to_boost(a) * to_boost(b)); }

Interval operator/(Interval a, Interval b) {
  // Boost forgets the sign when both operands end at zero.
  if (a.hi == 0 && a.lo < 0 && (b.lo == 0 || b.hi == 0)) return -(-a / b);
  return from_boost(to_boost(a) / to_boost(b));
}

Interval evaluate(Op op, Interval a, Interval b) {
  if (op == Op::IsPositive) return truth(a.lo > 0, a.hi > 0);
  if (op == Op::IsNonNegative) return truth(a.lo >= 0, a.hi >= 0);
  if (op == Op::Either) return hull(a, b);
  if (op == Op::Meet) return b.is_empty() ? a : intersect(a, b);
  if (a.is_empty() || b.is_empty()) return Interval::empty();
  switch (op) {
    case Op::Neg: return -a;
    case Op::Sqr: return integer_power(a, 2);
    case Op::Sqrt: return from_boost(sqrt(to_boost(a)));
    case Op::Exp: return increasing(mpfr_exp, a);
    case Op::Log: return increasing(mpfr_log, intersect(a, kNonNegative));
    case Op::Sin: return wave(mpfr_sin, 1, a);
    case Op::Cos: return wave(mpfr_cos, 0, a);
    case Op::Tan: return holds_pole_of_tan(a) ? Interval::entire() : increasing(mpfr_tan, a);
    case Op::Asin: return increasing(mpfr_asin, intersect(a, kUnit));
    case Op::Acos: return decreasing(mpfr_acos, intersect(a, kUnit));
    case Op::Atan: return increasing(mpfr_atan, a);
    case Op::Sinh: return increasing(mpfr_sinh, a);
    case Op::Cosh: return increasing(mpfr_cosh, absolute(a));
    case Op::Tanh: return increasing(mpfr_tanh, a);
    case Op::Asinh: return increasing(mpfr_asinh, a);
    case Op::Acosh: return increasing(mpfr_acosh, intersect(a, {1, kInfinity}));
    case Op::Atanh: return increasing(mpfr_atanh, intersect(a, kUnit));
    case Op::Abs: return absolute(a);
    case Op::Sign: return {sign_of(a.lo), sign_of(a.hi)};
    case Op::Floor: return {std::floor(a.lo), std::floor(a.hi)};
    case Op::Ceil: return {std::ceil(a.lo), std::ceil(a.hi)};
    case Op::PowInt: return integer_power(a, b.lo);
    case Op::Shift:
    case Op::Add: return a + b;
    case Op::Sub: return a - b;
    case Op::Scale:
    case Op::Mul: return a * b;
    case Op::Div: return a / b;
    case Op::Pow: return power(a, b);
    case Op::Atan2: return angles(a, b);
    case Op::Min: return {std::min(a.lo, b.lo), std::min(a.hi, b.hi)};
    case Op::Max: return {std::max(a.lo, b.lo), std::max(a.hi, b.hi)};
    case Op::When: return a.hi > 0 ? b : Interval::empty();
    default: return a;
  }
}

bool is_defined(Op op, Interval a, Interval b) {
  if (a.is_empty() || b.is_empty()) return false;
  if (op == Op::Atan2) return !a.contains(0) || !b.contains(0);
  return (op >= Op::Sign && op <= Op::IsNonNegative) || is_continuous(op, a, b);
}

bool is_continuous(Op op, Interval a, Interval b) {
  if (a.is_empty() || b.is_empty()) return false;
  switch (op) {
    case Op::Sqrt: return a.lo >= 0;
    case Op::Log: return a.lo > 0;
    case Op::Tan: return !holds_pole_of_tan(a);
    case Op::Asin:
    case Op::Acos: return kUnit.contains(a);
    case Op::Acosh: return a.lo >= 1;
    case Op::Atanh: return a.magnitude() < 1;
    case Op::Sign:
    case Op::Floor:
    case Op::Ceil:
    case Op::IsPositive:
    case Op::IsNonNegative: return evaluate(op, a).is_point();
    case Op::PowInt: return b.lo >= 0 || !a.contains(0);
    case Op::Div: return !b.contains(0);
    case Op::Pow: return a.lo > 0 || (a.lo == 0 && b.lo > 0);
    case Op::Atan2: return b.lo > 0 || !a.contains(0);
    case Op::When:
    case Op::Either: return false;
    default: return true;
  }
}

}  // namespace pav
