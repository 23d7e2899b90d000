#pragma once

#include "stdlib/contractor/compiled_constraint.hpp"

namespace pav {

// The outer contractor of a constraint that `is_tangled`, or of its negation. Each part is applied
// once, to the box as it was given, however often it is used.
ContractorPtr shared_parts_contractor(const Constraint& constraint, bool is_negated,
                                      Sharpness sharpness);

}  // namespace pav
