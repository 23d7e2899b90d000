// Affine arithmetic: each slot is a linear function of the box's sides, plus an error. Terms that
// cancel then do so before they are widened. So it stays sharp through an identity under `abs`, or
// the many steps of an iterated map, where the slopes of a mean-value form have long since burst.
#pragma once

#include <mutex>

#include "stdlib/formula/evaluation.hpp"
#include "stdlib/subpaving/box.hpp"

namespace pav {

// Threads can share it. It is compiled when it is first used, which for most formulas is never.
class AffineForm {
 public:
  // Its cost grows with the variables, so it is made only for a few of them.
  static bool suits(const Tape& tape, const Cone& cone);

  // Encloses the last slot of the cone over the boxes, at those points where it is defined. The
  // tape and the cone must be the same each time. Needs a `RoundUpward` scope.
  void enclose(const Tape& tape, const Cone& cone, const Block& boxes, Column out) const;

  // The slopes of one operation, with respect to the two variables of its tape.
  struct Slopes {
    Tape tape;
    std::array<Slot, 2> partials{};
    Slot is_lipschitz = 0;
  };

 private:
  mutable std::once_flag is_compiled_;
  mutable std::map<std::pair<Op, double>, Slopes> slopes_;  // by operation and exponent
};

}  // namespace pav
