// A set whose ends are no doubles is held in boxes a little too large. A step is proved to miss it
// if it misses those boxes, but to end in it only if it ends in the part that is certain.
#pragma once

#include <optional>

#include "stdlib/subpaving/subpaving.hpp"

namespace pav::dynamics {

// Nothing if that is all of the set.
std::optional<Subpaving> certain_part(const Subpaving& set);

// What cells cut from the set keep of its fringe. Cuts that follow the faces of several boxes would
// pass for ends, so if those are known to a few doubles the cells are just what they hold.
FringePtr fringe_of_cells(const Subpaving& set);

}  // namespace pav::dynamics
