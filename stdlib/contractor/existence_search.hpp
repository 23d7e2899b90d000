// Explores "there are hidden values that satisfy the body" for a block of boxes.
//
// The hidden domain is cut in pieces. A piece that the body's outer contractor refutes is dropped,
// and the middle of each other one is tried as a witness. Neighbours in a block are halves of the
// same boxes, so the search runs first on the hull of each group of them: what it settles there is
// not looked at again for the members.
#pragma once

#include "stdlib/contractor/piece_splitter.hpp"
#include "stdlib/contractor/witness.hpp"

namespace pav {

struct ExistenceSearch {
  ExistenceSearch(const Constraint& body, std::vector<Binder> binders,
                  std::vector<Variable> free_variables);

  // Narrows each box to its points that may have a witness or, if negated, that may have none.
  LaneMask narrow(const Block& boxes, LaneMask active, bool is_negated) const;

  const std::vector<Binder> hidden;
  const std::vector<Variable> free;
  const Axes* const joint_axes;  // the free variables, then the hidden ones
  const ContractorPtr refuter;
  const Witness witness;
  const PieceSplitter splitter;
};

}  // namespace pav
