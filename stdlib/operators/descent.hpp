#pragma once

#include "stdlib/formula/jacobian.hpp"
#include "stdlib/formula/normal_form.hpp"
#include "stdlib/subpaving/box.hpp"

namespace pav {

// Sequential linear programming. It only proposes points, so nothing in it needs to be rigorous.
class Descent {
 public:
  // Equations are easiest to prove a little way inside the bounds; but x y = 0 holds only on them.
  enum class Faces { Avoid, Reach };

  Descent(const Formula& objective, const Constraint& constraint, Box bounds, Faces faces);

  bool has_equations() const { return has_equations_; }

  // `points` start in `boxes`, whose size is that of the first step. Later steps are only as long
  // as it takes to reach the constraints.
  void run(const Block& points, const Block& boxes, LaneMask moving) const;

 private:
  Interval target_of(std::size_t row, const Evaluation& at_points, std::size_t lane) const;
  bool take_step(const Evaluation& at_points, const Block& points, const Block& boxes,
                 std::size_t lane, bool is_first) const;
  double distance_to_constraints(const Evaluation& at_points, std::span<const double> scales,
                                 std::size_t lane) const;
  bool solve_linearised(const Evaluation& at_points, const Block& points,
                        std::span<const double> scales, double reach, std::size_t lane) const;
  Interval room_along(std::size_t column) const;

  std::vector<Atom> atoms_;
  Jacobian jacobian_;  // the atoms, then the objective
  Box bounds_;
  Faces faces_;
  bool has_equations_;
};

}  // namespace pav
