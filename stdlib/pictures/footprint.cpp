#include "stdlib/pictures/footprint.hpp"

namespace pav {
namespace {

// The part of a convex polygon where `depth`, an affine function, is not negative.
template <class Depth>
std::vector<Point> clipped(const std::vector<Point>& corners, Depth depth) {
  std::vector<Point> kept;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Point a = corners[i];
    const Point b = corners[(i + 1) % corners.size()];
    if (depth(a) >= 0) kept.push_back(a);
    if ((depth(a) >= 0) == (depth(b) >= 0)) continue;
    const double share = depth(a) / (depth(a) - depth(b));
    kept.push_back({a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)});
  }
  return kept;
}

}  // namespace

double thickness(const std::vector<Point>& corners) {
  double twice_area = 0;
  double perimeter = 0;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Point a = corners[i];
    const Point b = corners[(i + 1) % corners.size()];
    twice_area += a.x * b.y - a.y * b.x;
    perimeter += std::hypot(b.x - a.x, b.y - a.y);
  }
  return std::abs(twice_area) / perimeter;
}

// The edges of a plane zonotope are its doubled generators in order of angle, and then the same
// reversed; this gives the convex hull without the 2^n corners.
std::optional<std::vector<Point>> Viewport::polygon(const Zonotope& shadow) const {
  std::vector<Point> edges;
  Point corner{x(shadow.centre[0]), y(shadow.centre[1])};
  double reach = std::abs(corner.x) + std::abs(corner.y);
  for (const Vector3& generator : shadow.generators) {
    Point edge{generator[0] / radius(view[0]) * width, -generator[1] / radius(view[1]) * height};
    if (edge.x == 0 && edge.y == 0) continue;
    if (std::signbit(edge.y)) edge = {-edge.x, -edge.y};
    corner = {corner.x - edge.x / 2, corner.y - edge.y / 2};
    reach += std::abs(edge.x) + edge.y;
    edges.push_back(edge);
  }
  // Beyond this, rounding would move a clipped edge visibly.
  if (!(reach < 1e14) || edges.empty()) return std::nullopt;
  std::ranges::sort(edges, {}, [](Point edge) { return std::atan2(edge.y, edge.x); });
  std::vector<Point> corners;
  for (const double sign : {1, -1}) {
    for (const Point edge : edges) {
      corners.push_back(corner);
      corner = {corner.x + sign * edge.x, corner.y + sign * edge.y};
    }
  }
  corners = clipped(corners, [](Point p) { return p.x; });
  corners = clipped(corners, [](Point p) { return p.y; });
  corners = clipped(corners, [&](Point p) { return width - p.x; });
  return clipped(corners, [&](Point p) { return height - p.y; });
}

}  // namespace pav
