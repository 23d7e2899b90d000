// A step along the solutions of a differential system.
#pragma once

#include "stdlib/dynamics/step.hpp"
#include "stdlib/flow/solution.hpp"

namespace pav::dynamics {

// If there is an `enclosure`, a step is undefined unless it stays in that all the way.
StepPtr step_along(const flow::Flow& flow, const Axes* states, const Subpaving* enclosure);

}  // namespace pav::dynamics
