#pragma once

#include <optional>

#include "stdlib/geometry/points.hpp"
#include "stdlib/subpaving/subpaving.hpp"

namespace pav::geometry {

// The bends of a short polyline in `set`, from any point of `from` to any of `to`, which are
// bounded. Nothing unless the set holds both in one connected part. A bend may be read as the
// decimals that print it, except along an axis on which the set is only a few doubles wide there.
std::optional<std::vector<Point>> bends_of_path(const Subpaving& set, const Spot& from,
                                                const Spot& to);

}  // namespace pav::geometry
