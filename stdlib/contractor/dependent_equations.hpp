// Newton's test fails on equations that follow from the others, so those are found and dropped.
#pragma once

#include "stdlib/contractor/equations.hpp"

namespace pav {

// The same set, without the equations that are proved to be sums of multiples of earlier ones. In
// a large and dense system it may leave some.
System without_dependent_equations(System system);

}  // namespace pav
