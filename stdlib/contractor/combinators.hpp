// Contractors made of contractors.
#pragma once

#include "stdlib/contractor/contractor.hpp"

namespace pav {

// One after the other; with none, the identity.
ContractorPtr sequence(std::vector<ContractorPtr> steps);

// Each runs on the given box, and the results are intersected or joined.
ContractorPtr intersection_of(ContractorPtr first, ContractorPtr second);
ContractorPtr hull_of(ContractorPtr first, ContractorPtr second);

// Removes the boxes that `test` removes, and leaves the others whole.
ContractorPtr all_or_nothing(ContractorPtr test);

// Repeats `step` on a box for as long as some side shrinks below `ratio` of its width.
ContractorPtr fixpoint(ContractorPtr step, double ratio);

// Keeps the points that at least `quorum` of the contractors keep.
ContractorPtr q_intersection(std::size_t quorum, std::vector<ContractorPtr> voters);

// Runs `contractor` on the active lanes, side by side if that saves whole vectors.
LaneMask contract_packed(const Contractor& contractor, const Block& boxes, LaneMask active);

// The lanes that `contractor` would empty; the boxes are left as they are.
LaneMask removed_by(const Contractor& contractor, const Block& boxes, LaneMask lanes);

}  // namespace pav
