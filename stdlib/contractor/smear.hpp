// Which sides matter most: those whose width, times the slope of the constraints, is largest.
#pragma once

#include "stdlib/formula/jacobian.hpp"
#include "stdlib/subpaving/box.hpp"

namespace pav {

class Smear {
 public:
  explicit Smear(const Constraint& constraint);

  const std::vector<Variable>& variables() const { return jacobian_.variables(); }

  // For each variable, in `hi`, its share of each formula's variation, summed over the formulas.
  Columns scores(Scratch& scratch, const Block& boxes) const;

 private:
  Jacobian jacobian_;
};

}  // namespace pav
