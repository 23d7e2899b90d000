// Contractors that try another contractor on slices of a box.
#pragma once

#include "stdlib/contractor/contractor.hpp"
#include "stdlib/formula/constraint.hpp"

namespace pav {

// 3B consistency: cuts slices off the faces, until `refuter` keeps each face's slice of `width`.
ContractorPtr shaving(ContractorPtr refuter, const Precision& width);

// Box consistency: the same for each conjunct and each of its variables, down to slices so thin
// that only the faces are left, with interval Newton on each slice.
ContractorPtr box_consistency(const Constraint& constraint);

}  // namespace pav
