#pragma once

#include <span>

#include "stdlib/algebra/box_tree.hpp"

namespace pav::algebra {

// Narrows `query` to a box that holds its points outside the tree's boxes. False if it has none.
bool narrow_to_gaps(const BoxTree& tree, std::span<Interval> query);

// The same for a list of at most 32 boxes.
bool narrow_to_gaps(std::span<const Interval* const> boxes, std::span<Interval> query);

}  // namespace pav::algebra
