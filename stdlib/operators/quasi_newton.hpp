#pragma once

#include "stdlib/formula/jacobian.hpp"
#include "stdlib/formula/normal_form.hpp"
#include "stdlib/subpaving/box.hpp"

namespace pav {

// BFGS from a feasible point, for an optimum in a curved valley, which linear programs approach
// slowly. It stops at the bounds and at the constraints, and only proposes points.
class QuasiNewton {
 public:
  QuasiNewton(const Formula& objective, const Constraint& constraint, Box bounds);

  void improve(const Block& points, std::size_t lane) const;

 private:
  struct Sample {
    std::vector<double> point;
    std::vector<double> gradient;
    double value;
  };

  // The best feasible point of several along `direction`, if it is better than `from`.
  std::optional<Sample> search_line(const Sample& from, std::span<const double> direction) const;

  std::vector<Atom> atoms_;
  Jacobian jacobian_;             // the atoms, then the objective
  std::vector<Interval> bounds_;  // by column
};

}  // namespace pav
