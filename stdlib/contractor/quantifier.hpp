#pragma once

#include "stdlib/contractor/contractor.hpp"
#include "stdlib/formula/constraint.hpp"

namespace pav {

// Removes only points where the quantified constraint fails or, if negated, where it holds.
ContractorPtr quantifier_contractor(const Constraint& quantified, bool is_negated);

// Why the contractors of the quantifiers in a constraint may prove nothing on one side; one line
// each.
std::vector<std::string> obstacles_to_proof(const Constraint& constraint);

}  // namespace pav
