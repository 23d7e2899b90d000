#pragma once

#include "stdlib/operators/box_operator.hpp"
#include "stdlib/operators/side_chooser.hpp"

namespace pav {

// Cuts each box in `parts` pieces, in order. A box that cannot be cut stays whole.
OperatorPtr bisection(ChooserPtr chooser, std::size_t parts = 2);

// Gives the sink both halves of each box, along the position chosen for it.
void halve_along(const Block& boxes, double* along, double share, Sink& sink);

}  // namespace pav
