// The pairs of boxes that meet.
#pragma once

#include <functional>

#include "stdlib/algebra/box_list.hpp"

namespace pav::algebra {

// CGAL's streamed segment tree scans along one axis wherever the others tie. Beyond the plane,
// pavings tie so often that a `BoxTree` is faster.
inline constexpr std::size_t kMostAxesForCgal = 2;

// Is given the positions of two boxes, and returns false to end the search.
using PairVisitor = std::function<bool(BoxId, BoxId)>;

// Each returns false if the search was ended. The second takes at most `kMostAxesForCgal` axes.
bool for_each_pair(const BoxList& a, const BoxList& b, const PairVisitor& visit);
bool for_each_pair(const BoxList& boxes, const PairVisitor& visit);

}  // namespace pav::algebra
