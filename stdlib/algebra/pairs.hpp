// The pairs of boxes that meet, by CGAL's streamed segment tree.
#pragma once

#include <functional>

#include "stdlib/algebra/box_list.hpp"

namespace pav::algebra {

// Is given the positions of two boxes, and returns false to end the search.
using PairVisitor = std::function<bool(BoxId, BoxId)>;

// Each returns false if the search was ended.
bool for_each_pair(const BoxList& a, const BoxList& b, const PairVisitor& visit);
bool for_each_pair(const BoxList& boxes, const PairVisitor& visit);

}  // namespace pav::algebra
