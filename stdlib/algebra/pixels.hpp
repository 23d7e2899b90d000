// A cover on a regular grid, in a bit for each cell. For many small boxes that overlap, it is far
// quicker than the exact operations.
#pragma once

#include "stdlib/subpaving/subpaving.hpp"

namespace pav {

struct Pixels {
  Subpaving clear;  // no point of these is in the set, faces included
  Subpaving met;
};

// Cuts the hull of the set into `parts` along each axis, or fewer where its side is too thin, and
// sorts the cells. Neighbours of one kind are joined. Throws an `Error` if the set is unbounded.
Pixels pixelate(const Subpaving& set, std::size_t parts);

}  // namespace pav
