// `within`: the constraint of lying in a set given by subpavings.
#pragma once

#include "stdlib/contractor/contractor.hpp"
#include "stdlib/formula/constraint.hpp"
#include "stdlib/subpaving/subpaving.hpp"

namespace pav {

// A set that contains `certain`, and is contained in its union with `possible`.
Constraint within(const Subpaving& certain, const Subpaving& possible = {});

// The same, but a point is proved to be in a written box only if it is within the ends as written.
Constraint within_as_written(const Subpaving& set, const Subpaving& possible = {});

// Removes only points outside the region or, if negated, only points in it.
ContractorPtr region_contractor(const Constraint::InRegion& region, bool is_negated);

}  // namespace pav
