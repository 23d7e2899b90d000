#pragma once

#include "stdlib/geometry/mesh.hpp"

namespace pav::geometry {

// Throws an `Error` that says where, if the mesh is open or crosses itself. Parts may touch, and
// triangles may face either way. The tree has a box around each triangle, and `bounds` lists those.
void check_is_solid(const Mesh& mesh, std::span<const Box3> bounds, const AabbTree& tree);

}  // namespace pav::geometry
