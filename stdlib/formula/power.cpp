#include "stdlib/formula/power.hpp"

namespace pav {
namespace {

Formula real_power(const Formula& base, const Formula& exponent) {
  return Formula::apply(Op::Pow, base, exponent);
}

// For a negative base, and an exponent that is an integer.
Formula signed_power(const Formula& base, const Formula& exponent) {
  const Formula size = real_power(-base, exponent);
  const Formula half = exponent * 0.5;
  const Formula is_odd = Formula::apply(Op::IsPositive, half - Formula::apply(Op::Floor, half));
  return select(is_odd, -size, size);
}

Formula integer_power(const Formula& base, const Formula& exponent, const Formula& real) {
  const Formula is_nonzero = Formula::apply(Op::IsPositive, Formula::apply(Op::Abs, exponent));
  const Formula by_sign = base.is_non_negative() ? real
                                                 : select(Formula::apply(Op::IsNonNegative, base),
                                                          real, signed_power(base, exponent));
  // A guard is 0 where its operand is undefined, so that case must be undefined too.
  return select(is_nonzero, by_sign, 1.0 + 0.0 * exponent + 0.0 * base);
}

Formula power_by_possible_integer(const Formula& base, const Number& exponent,
                                  const Formula& real) {
  const Interval integers = integers_in(exponent.enclosure());
  const Formula n = Number::within(integers);
  const Formula if_integer =
      integers.is_point() ? real_power(base, n) : integer_power(base, n, real_power(base, n));
  const Op is_plain = exponent.lo() > 0 ? Op::IsNonNegative : Op::IsPositive;
  return select(Formula::apply(is_plain, base), real, if_integer + Number(0).maybe_undefined());
}

}  // namespace

Formula power(const Formula& base, const Formula& exponent, PendingWarning cuts_bases) {
  Formula real = real_power(base, exponent);
  if (real.op() != Op::Pow || (base.is_constant() && base.constant().lo() > 0)) return real;
  if (exponent.is_constant()) {
    if (!may_be_integer(exponent.constant())) return real;
    return power_by_possible_integer(base, exponent.constant(), real).printed_as(real);
  }
  if (exponent.is_integer_valued()) return integer_power(base, exponent, real).printed_as(real);
  return base.is_non_negative() ? real : real.with_warning(std::move(cuts_bases));
}

}  // namespace pav
