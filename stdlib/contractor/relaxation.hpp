#pragma once

#include "stdlib/contractor/contractor.hpp"
#include "stdlib/formula/constraint.hpp"

namespace pav {

// `relax c`: the hull of a polytope around the solutions. Each conjunct is bounded by planes
// through two opposite corners of the box, and the bounds from the linear programs are proved
// afterwards.
ContractorPtr linear_relaxation(const Constraint& constraint);

}  // namespace pav
