// Cutting one side of a box.
#pragma once

#include <utility>

#include "stdlib/base/variable.hpp"
#include "stdlib/interval/interval.hpp"

namespace pav {

// The two halves of a side that can be split, as `bisect` makes them.
std::pair<Interval, Interval> halves_of(Interval side, Variable axis);

// Whether `side` has a double strictly inside or, on an integer axis, two integers.
bool can_split(Interval side, Variable axis);

}  // namespace pav
