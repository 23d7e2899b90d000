// `(e1, e2) in K`: the constraint that a point, given by formulas, lies in a region.
#pragma once

#include "stdlib/contractor/contractor.hpp"
#include "stdlib/formula/constraint.hpp"

namespace pav {

// Keeps the points where the formulas are defined and land in the region or, if negated, outside
// it.
ContractorPtr landing_contractor(const Constraint::Landing& landing, bool is_negated);

}  // namespace pav
