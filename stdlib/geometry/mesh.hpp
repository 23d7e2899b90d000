#pragma once

#include <string>
#include <vector>

#include "stdlib/geometry/cgal.hpp"

namespace pav::geometry {

using VertexId = std::uint32_t;
using Triangle = std::array<VertexId, 3>;

// A vertex that was written in decimals may lie between doubles.
struct MeshVertex {
  Point3 at;  // the nearest
  std::array<bool, 3> is_rounded{};

  Interval enclosure(std::size_t axis) const {
    const double x = at[axis];
    return is_rounded[axis] ? Interval{next_down(x), next_up(x)} : Interval::point(x);
  }
};

// No two vertices are at one place, and no triangle has a vertex twice.
struct Mesh {
  std::vector<MeshVertex> vertices;
  std::vector<Triangle> triangles;

  const Point3& operator[](VertexId vertex) const { return vertices[vertex].at; }
};

// A mesh as a file lists it.
struct FaceList {
  std::vector<MeshVertex> vertices;
  std::vector<VertexId> corners;       // of one face after another; each is among the vertices
  std::vector<std::size_t> face_ends;  // in `corners`
};

// Joins the vertices that coincide, cuts faces into triangles, and drops repeats of a triangle.
Mesh mesh_of(const FaceList& faces);

// Such as "(1, 0.5, 2)".
std::string describe(const Point3& point);

}  // namespace pav::geometry
