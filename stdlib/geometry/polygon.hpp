// The points that the edges of a polygon wind around, and the edges themselves.
#pragma once

#include "stdlib/contractor/region.hpp"

namespace pav::geometry {

using Vertex = std::array<Formula, 2>;

// A point is in the polygon if `angle` is above pi, or one of `off_edges` is at most 0.
struct PolygonFormulas {
  PolygonFormulas(std::span<const Vertex> vertices, const Formula& x, const Formula& y);
  Constraint constraint() const;

  Formula angle = 0.0;
  std::vector<Formula> off_edges;
};

// With its edges in an index. Null unless each coordinate is a number of moderate size that is
// surely defined.
std::shared_ptr<const Figure> indexed_polygon(std::vector<Vertex> vertices);

}  // namespace pav::geometry
