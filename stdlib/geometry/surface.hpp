#pragma once

#include "stdlib/geometry/mesh.hpp"
#include "stdlib/subpaving/subpaving.hpp"

namespace pav::geometry {

// The exact surface of the full boxes of a set, with its triangles facing out. They meet edge to
// edge. Throws an `Error` unless the set has three axes, is bounded, and has such a box.
Mesh surface_of(const Subpaving& set);

}  // namespace pav::geometry
