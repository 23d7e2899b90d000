// The controls that lead into a set in one step.
#pragma once

#include "stdlib/dynamics/cell_tree.hpp"
#include "stdlib/dynamics/system.hpp"

namespace pav::dynamics {

// From a box of states to `(pairs, rest)`. If a control is in doubt and the box is `eps` wide or
// more, `rest` is the box. Otherwise `pairs` is the box with pieces of the controls, from every
// point of which the step ends in `set`, whatever the disturbances do.
OperatorPtr leading_into(SystemPtr system, CellTree set, const Precision& eps);

}  // namespace pav::dynamics
