// Interval constants. Copies of one formula are the same unknown value, so where a model means
// several, each needs a formula of its own.
#pragma once

#include "stdlib/formula/constraint.hpp"

namespace pav::models {

// The same formula, with other unknown values in the same intervals.
Formula with_new_unknowns(const Formula& formula);

// That `element` is among the values that `set` takes as each interval in it is run through.
Constraint is_among_values(const Formula& element, const Formula& set);

}  // namespace pav::models
