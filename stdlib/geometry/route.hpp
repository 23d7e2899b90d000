#pragma once

#include <vector>

#include "stdlib/algebra/box_list.hpp"
#include "stdlib/geometry/points.hpp"

namespace pav::geometry {

// A zigzag from `start` to `goal` near a shortest way through bounded boxes. Each two neighbours in
// it lie in one box. It is empty just when no chain of boxes joins the two.
std::vector<Point> route_through(const algebra::BoxList& boxes, const Point& start,
                                 const Point& goal);

}  // namespace pav::geometry
