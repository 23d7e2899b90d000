// Exact fractions, on GMP.
#pragma once

#include <gmpxx.h>

#include <optional>
#include <string_view>

#include "stdlib/interval/interval.hpp"

namespace pav {

using Rational = mpq_class;

// Each of these gives nothing if a numerator or denominator would pass `kMaxRationalBits`.

// The value of a decimal or hexadecimal numeral, which may have a sign.
std::optional<Rational> parse_rational(std::string_view numeral);

// Nothing if the result is undefined or, as far as can be told cheaply, irrational.
std::optional<Rational> evaluate_exactly(Op op, const Rational& a, const Rational& b);

// The tightest interval that holds it.
Interval enclose(const Rational& x);

}  // namespace pav
