// A set whose ends are no doubles is held in boxes a little too large. A step is proved to miss it
// if it misses those boxes, but to end in it only if it ends in the part that is certain.
#pragma once

#include <optional>

#include "stdlib/subpaving/subpaving.hpp"

namespace pav::dynamics {

// Nothing if that is all of the set. A set that was computed from such a one, as a kernel is, is in
// doubt where it reaches those ends.
std::optional<Subpaving> certain_part(const Subpaving& set);

}  // namespace pav::dynamics
