// Proofs that, for every point of a box, some values of the hidden variables satisfy a constraint.
#pragma once

#include "stdlib/contractor/newton.hpp"

namespace pav {

class Witness {
 public:
  // A witness must lie in the ranges of the hidden variables, whose ends may be inexact.
  Witness(const Constraint& constraint, std::vector<Binder> hidden, bool inflates = true);

  // The blocks have axes for the hidden variables too, and the search starts in their sides.
  // Narrows the other sides to the points for which no witness was found, and returns the active
  // lanes that have any such points. Needs a `RoundUpward` scope.
  LaneMask narrow_to_unproved(const Block& boxes, LaneMask active) const;

  // Returns the lanes in which the whole box has a witness, and there narrows or moves the hidden
  // sides to where it is. Other lanes are left as they are.
  LaneMask find(const Block& boxes, LaneMask active) const;

  // Why no box with an interior can be proved, if that is so.
  const std::string& obstacle() const { return obstacle_; }

 private:
  struct Case {
    std::optional<Newton> newton;
    ContractorPtr rest_holds;
  };

  // Moves the hidden sides to where the equations have a solution; returns the lanes where it can.
  LaneMask solve_equations(const Case& one, const Block& boxes, LaneMask active) const;

  std::vector<Binder> hidden_;
  Box room_;  // sides that lie within the ranges, where there are any
  bool inflates_;
  std::vector<Case> cases_;
  std::string obstacle_;
};

// The values that are certainly in a binder's range; it may be empty.
Interval certain_part(const Binder& binder);

// Encloses a value of the binder's range, near the middle of `side`.
Interval sample_of(Interval side, const Binder& binder);

// `side` and, if it meets one of the binder's blurs, all of that.
Interval unblurred(Interval side, const Binder& binder);

}  // namespace pav
