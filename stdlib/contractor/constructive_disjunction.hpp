#pragma once

#include "stdlib/contractor/contractor.hpp"
#include "stdlib/formula/constraint.hpp"

namespace pav {

// Cuts a side in slices, contracts each, and keeps the hull of what is left, on every axis. It
// takes the sides in order of their smear in `constraint`, and stops when they no longer pay.
ContractorPtr constructive_disjunction(ContractorPtr contractor, const Constraint& constraint);

}  // namespace pav
