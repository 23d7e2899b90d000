// `outer`, `inner` and `hc4`.
#pragma once

#include "stdlib/contractor/compiled_constraint.hpp"

namespace pav {

// Removes only points where the constraint fails or, if negated, only points where it holds.
ContractorPtr forward_backward(std::shared_ptr<const CompiledConstraint> constraint,
                               bool is_negated);

// Contractors made one after the other from the same constraint share their tape, and so can share
// their forward pass.
ContractorPtr outer_contractor(const Constraint& constraint,
                               Sharpness sharpness = Sharpness::MeanValue);
ContractorPtr inner_contractor(const Constraint& constraint,
                               Sharpness sharpness = Sharpness::MeanValue);

}  // namespace pav
