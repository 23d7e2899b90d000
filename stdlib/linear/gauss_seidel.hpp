// One preconditioned Gauss-Seidel sweep on f(c) + J (x - c) = 0, for a block of boxes at once.
//
// The preconditioner C comes from eliminating in the midpoint of J, with each row taking as its
// pivot the best unknown left, lane by lane. Any C gives true bounds, because C f(c) and C J are
// enclosed; its quality decides only how sharp they are.
#pragma once

#include "stdlib/formula/jacobian.hpp"

namespace pav {

enum class Sweep {
  // Intersects each pivot's side with its Hansen-Sengupta image.
  Narrow,
  // Replaces it by the image, and each unknown that is no pivot by its centre.
  Replace,
  // The same, but an equation that is zero all over the box needs no pivot. So `interior` no
  // longer says that the solution is the only one.
  Existence,

};

struct SweepInput {
  const Jacobian& jacobian;
  const Evaluation& over_boxes;
  const Evaluation& at_centres;
  std::span<const Column> sides;  // by column; they hold the centres, and lie within the boxes
  // By column: how good a pivot it is in each lane, or null for a parameter.
  std::span<const double* const> weights;
  LaneMask regular;
  Sweep sweep;
};

struct SweepResult {
  LaneMask usable;   // the other lanes are unchanged
  LaneMask emptied;  // proved to hold no solution, by `Sweep::Narrow`
  // Every row has a pivot, whose image is strictly inside its side. So for each value of the other
  // columns the equations have exactly one solution in the pivots' sides, and it is in the images.
  LaneMask interior;
};

// Needs a `RoundUpward` scope. If a poll ends it, the sides are unspecified.
SweepResult gauss_seidel(const SweepInput& input);

}  // namespace pav
