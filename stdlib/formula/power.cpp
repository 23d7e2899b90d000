#include "stdlib/formula/power.hpp"

namespace pav {
namespace {

Formula real_power(const Formula& base, const Formula& exponent) {
  return Formula::apply(Op::Pow, base, exponent);
}

// For a base that is not positive, and an exponent that is an integer.
Formula signed_power(const Formula& base, const Formula& exponent) {
  const Formula size = real_power(-base, exponent);
  const Formula half = exponent * 0.5;
  const Formula is_odd = Formula::apply(Op::IsPositive, half - Formula::apply(Op::Floor, half));
  const Formula is_nonzero = Formula::apply(Op::IsPositive, Formula::apply(Op::Abs, exponent));
  // A guard is 0 where its operand is undefined, so that case must be undefined too.
  const Formula one = 1.0 + 0.0 * exponent + 0.0 * base;
  return select(is_nonzero, select(is_odd, -size, size), one);
}

Formula power_by_possible_integer(const Formula& base, const Number& exponent) {
  const Interval integers = integers_in(exponent.enclosure());
  const Formula power = integers.is_point() ? real_power(base, integers.lo)
                                            : signed_power(base, Number::within(integers));
  return power + Number(0).maybe_undefined();
}

}  // namespace

Formula power(const Formula& base, const Formula& exponent, PendingWarning cuts_bases) {
  Formula real = real_power(base, exponent);
  if (real.op() != Op::Pow || (base.is_constant() && base.constant().lo() > 0)) return real;
  if (exponent.is_constant() && !may_be_integer(exponent.constant())) return real;
  if (!exponent.is_constant() && !exponent.is_integer_valued())
    return base.is_non_negative() ? real : real.with_warning(std::move(cuts_bases));
  const Formula otherwise = exponent.is_constant()
                                ? power_by_possible_integer(base, exponent.constant())
                                : signed_power(base, exponent);
  return select(Formula::apply(Op::IsPositive, base), real, otherwise).printed_as(real);
}

}  // namespace pav
