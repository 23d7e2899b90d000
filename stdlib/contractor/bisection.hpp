#pragma once

#include "stdlib/contractor/box_operator.hpp"

namespace pav {

// Chooses the side of each box to cut.
class SideChooser {
 public:
  virtual ~SideChooser() = default;
  const Needs& needs() const { return needs_; }

  // Writes each box's choice, as a position, or -1 if it has no side that can be split.
  virtual void choose(const Block& boxes, double* along) const = 0;

  // How much of the side goes to the first of two halves.
  virtual double first_share() const { return 0.5; }

 protected:
  Needs needs_;
};

using ChooserPtr = std::shared_ptr<const SideChooser>;

ChooserPtr widest_side();
ChooserPtr widest_side_among(std::vector<Variable> variables);

// The first side that is `eps` wide or more, in cyclic order from position `turn`; or the widest.
ChooserPtr side_in_turn(std::size_t turn, double eps);

// Cuts each box in `parts` pieces, in order. A box that cannot be cut stays whole.
OperatorPtr bisection(ChooserPtr chooser, std::size_t parts = 2);

// Gives the sink both halves of each box, along the position chosen for it.
void halve_along(const Block& boxes, double* along, double share, Sink& sink);

// The two halves of a side that can be split, as `bisect` makes them.
std::pair<Interval, Interval> halves_of(Interval side, Variable axis);

// Whether `side` has a double strictly inside or, on an integer axis, two integers.
bool can_split(Interval side, Variable axis);

}  // namespace pav
