#pragma once

#include "stdlib/contractor/region.hpp"
#include "stdlib/geometry/mesh.hpp"

namespace pav::geometry {

// The points on a mesh, and those from which a ray crosses it an odd number of times. Throws an
// `Error` if it is open or crosses itself.
std::shared_ptr<const Figure> solid_of(Mesh mesh, std::string name);

}  // namespace pav::geometry
