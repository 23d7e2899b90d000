// Which sides matter most: those whose width, times the slope of the constraints, is largest.
#pragma once

#include "stdlib/contractor/bisection.hpp"
#include "stdlib/formula/jacobian.hpp"
#include "stdlib/formula/normal_form.hpp"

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

// The side of greatest smear among those `eps` wide or more. It is cut a little off centre, since
// roots and optima are often at round numbers.
ChooserPtr side_of_greatest_smear(const Constraint& constraint, double eps);

// The formulas that a constraint tests, outside its quantifiers.
std::vector<Formula> tested_formulas(const NormalForm& form);

}  // namespace pav
