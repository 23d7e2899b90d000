#pragma once

#include <optional>

#include "stdlib/subpaving/subpaving.hpp"

namespace pav {

// The smallest box around the boxes, or around the hulls of the parallelepipeds.
std::optional<Box> hull(const Subpaving& boxes);

// Encloses the plain sum of the volumes. A flat box counts as 0, even if it is unbounded.
Interval volume_sum(const Subpaving& boxes);

// The hulls of parallelepipeds as boxes, sharing their storage. Boxes stay as they are.
Subpaving hulls(const Subpaving& parallelepipeds);

}  // namespace pav
