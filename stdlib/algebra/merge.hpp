#pragma once

#include "stdlib/algebra/box_list.hpp"

namespace pav::algebra {

// Joins boxes until no two form a box. They must not be flat, nor overlap.
void merge_neighbours(BoxList& boxes);

}  // namespace pav::algebra
