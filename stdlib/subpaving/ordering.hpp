#pragma once

#include "stdlib/subpaving/subpaving.hpp"

namespace pav {

// By the lower bounds along one axis; boxes that tie keep their order.
Subpaving sorted(const Subpaving& boxes, Variable axis);

}  // namespace pav
