// Explores "there are hidden values that satisfy the body" for a block of boxes.
//
// The hidden domain is cut in pieces. A piece that the body's outer contractor refutes is dropped,
// and the middle of each other one is tried as a witness. Neighbours in a block are halves of the
// same boxes, so the search runs first on the hull of each group of them: what it settles there is
// not looked at again for the members.
#pragma once

#include "stdlib/contractor/witness.hpp"
#include "stdlib/formula/normal_form.hpp"

namespace pav {

class ExistenceSearch {
 public:
  ExistenceSearch(const Constraint& body, std::vector<Binder> hidden, std::vector<Variable> free);

  // Narrows each box to its points that may have a witness or, if negated, that may have none.
  LaneMask narrow(const Block& boxes, LaneMask active, bool is_negated) const;

 private:
  class Run;

  std::vector<Binder> hidden_;
  std::vector<Variable> free_;
  const Axes* joint_axes_;  // the free variables, then the hidden ones
  ContractorPtr refuter_;
  Witness witness_;
  bool has_slopes_for_all_ = true;
  std::vector<Atom> atoms_;
  Jacobian slopes_;
};

}  // namespace pav
