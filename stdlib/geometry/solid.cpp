#include "stdlib/geometry/solid.hpp"

#include "stdlib/geometry/mesh_check.hpp"
#include "stdlib/geometry/walls.hpp"

namespace pav::geometry {
namespace {

std::vector<Box3> enclosures_of(const std::vector<MeshVertex>& vertices) {
  std::vector<Box3> boxes;
  boxes.reserve(vertices.size());
  for (const MeshVertex& v : vertices)
    boxes.push_back({v.enclosure(0), v.enclosure(1), v.enclosure(2)});
  return boxes;
}

std::vector<Box3> bounds_of(const std::vector<Triangle>& triangles, std::span<const Box3> corners) {
  std::vector<Box3> bounds(triangles.size());
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    const auto [a, b, c] = triangles[i];
    for (std::size_t k = 0; k < 3; ++k)
      bounds[i][k] = algebra::joined(corners[a][k], algebra::joined(corners[b][k], corners[c][k]));
  }
  return bounds;
}

// Narrows a box to where `normal . (p - origin)` may be 0. False if nowhere.
bool narrow_to_plane(Box3& box, const Box3& origin, const Box3& normal) {
  using namespace upward;
  Box3 terms;
  for (std::size_t k = 0; k < 3; ++k) terms[k] = mul(normal[k], sub(box[k], origin[k]));
  if (!add(terms[0], add(terms[1], terms[2])).contains(0)) return false;
  for (std::size_t k = 0; k < 3; ++k) {
    if (normal[k].contains(0)) continue;
    const Interval others = add(terms[(k + 1) % 3], terms[(k + 2) % 3]);
    box[k] = algebra::clipped(box[k], sub(origin[k], quotient(others, normal[k])));
    if (box[k].lo > box[k].hi) return false;
  }
  return true;
}

// The turn towards a point that is moved by (e, e^2), for a tiny e. So it is on no line.
int turn_to_nudged(const Point2& a, const Point2& b, const Point2& point) {
  if (const int exact = turn(a, b, point); exact != 0) return exact;
  if (a[1] != b[1]) return a[1] > b[1] ? 1 : -1;
  return a[0] < b[0] ? 1 : a[0] > b[0] ? -1 : 0;
}

class Solid final : public Figure {
 public:
  using Box = Box3;

  Solid(Mesh mesh, std::string name)
      : Figure(3),
        name_(std::move(name)),
        mesh_(std::move(mesh)),
        corners_(enclosures_of(mesh_.vertices)),
        bounds_(bounds_of(mesh_.triangles, corners_)),
        tree_(bounds_) {
    check_is_solid(mesh_, bounds_, tree_);
  }

  std::string name() const override { return name_; }
  bool narrow(std::span<Interval> sides, bool is_negated) const override {
    return WallNarrowing<Solid>::narrow(*this, sides, is_negated);
  }

  template <class Test, class Found>
  bool search(Test test, Found found) const {
    return tree_.search(test, found);
  }

  // A point of a triangle is in its plane. Seen along any axis, it makes with each edge an area
  // that is between 0 and the triangle's own.
  bool clip(std::size_t id, Box3& box) const {
    using namespace upward;
    std::ranges::transform(box, bounds_[id], box.begin(), algebra::clipped);
    const Triangle& triangle = mesh_.triangles[id];
    std::array<Box3, 3> steps;
    for (std::size_t i = 0; i < 3; ++i) {
      std::ranges::transform(corners_[triangle[(i + 1) % 3]], corners_[triangle[i]],
                             steps[i].begin(), sub);
    }
    Box3 normal;
    for (std::size_t k = 0; k < 3; ++k) {
      const std::size_t u = (k + 1) % 3, v = (k + 2) % 3;
      normal[k] = sub(mul(steps[0][u], steps[1][v]), mul(steps[0][v], steps[1][u]));
    }
    if (!narrow_to_plane(box, corners_[triangle[0]], normal)) return false;
    for (std::size_t k = 0; k < 3; ++k) {
      const std::size_t u = (k + 1) % 3, v = (k + 2) % 3;
      const Interval areas = algebra::joined(normal[k], {0, 0});
      if (areas.is_point()) continue;  // seen edge on, it is only its plane
      for (std::size_t i = 0; i < 3; ++i) {
        const Box3& start = corners_[triangle[i]];
        if (!narrow_to_strip(box[u], start[u], -steps[i][v], box[v], start[v], steps[i][u], areas))
          return false;
      }
    }
    return true;
  }

  // By the ray up the third axis.
  bool encloses(const Point3& point) const {
    const Box3 ray{Interval::point(point[0]), Interval::point(point[1]), {point[2], kInfinity}};
    bool is_odd = false;
    search([&](const Interval* bounds) { return algebra::meet(bounds, ray.data(), 3); },
           [&](std::size_t id) {
             is_odd = is_odd != is_above(id, point);
             return false;
           });
    return is_odd;
  }

  // A flat box may lie on one triangle.
  bool holds(const Box3& box) const {
    if (!algebra::is_flat(box.data(), 3)) return false;
    return search([&](const Interval* bounds) { return algebra::holds(bounds, box.data(), 3); },
                  [&](std::size_t id) { return lies_on(mesh_.triangles[id], box); });
  }

 private:
  bool is_above(std::size_t id, const Point3& point) const {
    const auto [i, j, k] = mesh_.triangles[id];
    const Point2 a = seen_along(2, mesh_[i]), b = seen_along(2, mesh_[j]),
                 c = seen_along(2, mesh_[k]), foot = seen_along(2, point);
    const int direction = turn_to_nudged(a, b, foot);
    return direction != 0 && turn_to_nudged(b, c, foot) == direction &&
           turn_to_nudged(c, a, foot) == direction &&
           (point[2] < bounds_[id][2].lo || side(mesh_[i], mesh_[j], mesh_[k], point) != direction);
  }

  // The box is within the triangle's bounds.
  bool lies_on(const Triangle& triangle, const Box3& box) const {
    for (const VertexId vertex : triangle) {
      if (!std::ranges::all_of(corners_[vertex], &Interval::is_point)) return false;
    }
    const Point3 &a = mesh_[triangle[0]], &b = mesh_[triangle[1]], &c = mesh_[triangle[2]];
    for (unsigned corner = 0; corner < 8; ++corner) {
      Point3 point;
      for (std::size_t k = 0; k < 3; ++k) point[k] = (corner >> k & 1) != 0 ? box[k].hi : box[k].lo;
      if (side(a, b, c, point) != 0) return false;
      for (std::size_t k = 0; k < 3; ++k) {
        const Point2 p = seen_along(k, a), q = seen_along(k, b), r = seen_along(k, c),
                     seen = seen_along(k, point);
        const auto [least, most] =
            std::minmax({turn(p, q, seen), turn(q, r, seen), turn(r, p, seen)});
        if (least < 0 && most > 0) return false;
      }
    }
    return true;
  }

  std::string name_;
  Mesh mesh_;
  std::vector<Box3> corners_;  // enclosures of the vertices
  std::vector<Box3> bounds_;
  AabbTree tree_;
};

}  // namespace

std::shared_ptr<const Figure> solid_of(Mesh mesh, std::string name) {
  return std::make_shared<Solid>(std::move(mesh), std::move(name));
}

}  // namespace pav::geometry
