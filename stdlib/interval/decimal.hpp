// Numbers as text.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "stdlib/interval/interval.hpp"

namespace pav {

// The tightest interval that holds a decimal or hexadecimal numeral, which may have a sign.
std::optional<Interval> enclose_numeral(std::string_view numeral);

// The shortest text that reads back, to nearest, as `x`. Both zeros are "0".
std::string format_double(double x);

// Bounds as decimals that never cut an interval.
std::string format_lower_bound(double x, int digits = 17);
std::string format_upper_bound(double x, int digits = 17);

// "empty" or "[lo, hi]", rounded outward.
std::string format_interval(Interval a, int digits = 17);

}  // namespace pav
