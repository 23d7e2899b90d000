#pragma once

#include "stdlib/contractor/contractor.hpp"
#include "stdlib/formula/normal_form.hpp"

namespace pav {

// Runs the steps until none narrows a side below `ratio` of its width. A step runs again only
// after one of its variables has been narrowed so.
ContractorPtr propagation(std::vector<ContractorPtr> steps, double ratio);

// `propagate c`: hull consistency, propagated among the conjuncts.
ContractorPtr hull_propagation(const Constraint& constraint);

// The conjuncts of a constraint, with those that share most of their work put together.
std::vector<NormalForm> clusters_of(const Constraint& constraint);

}  // namespace pav
