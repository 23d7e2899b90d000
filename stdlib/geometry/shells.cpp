#include "stdlib/geometry/shells.hpp"

#include <boost/pending/disjoint_sets.hpp>
#include <map>

#include "stdlib/algebra/rows.hpp"
#include "stdlib/base/stop.hpp"

namespace pav::geometry {
namespace {

// As long as twice the area.
Point3 normal_to(const Mesh& mesh, const Triangle& t) {
  const Point3 &a = mesh[t[0]], &b = mesh[t[1]], &c = mesh[t[2]];
  Point3 normal;
  for (std::size_t k = 0; k < 3; ++k) {
    const std::size_t u = (k + 1) % 3, v = (k + 2) % 3;
    normal[k] = (b[u] - a[u]) * (c[v] - a[v]) - (b[v] - a[v]) * (c[u] - a[u]);
  }
  return normal;
}

double size_of(const Point3& vector) { return std::hypot(vector[0], vector[1], vector[2]); }

}  // namespace

Shells::Shells(const Mesh& mesh)
    : mesh_(mesh), volumes_(mesh.vertices.size()), bulks_(mesh.vertices.size()) {
  boost::disjoint_sets_with_storage<> sets(mesh.vertices.size());
  for (const Triangle& t : mesh.triangles) sets.union_set(t[0], t[1]), sets.union_set(t[0], t[2]);
  for (VertexId vertex = 0; vertex < mesh.vertices.size(); ++vertex)
    shell_of_.push_back(sets.find_set(vertex));
  for (const Triangle& t : mesh.triangles) {
    const Point3 normal = normal_to(mesh, t), &apex = mesh[shell_of_[t[0]]];
    double term = 0;
    for (std::size_t k = 0; k < 3; ++k) term += normal[k] * (mesh[t[0]][k] - apex[k]);
    volumes_[of(t[0])] += term, bulks_[of(t[0])] += std::abs(term);
  }
}

// By the ray up the third axis.
int Shells::winding_of_others(std::size_t shell, const Point3& point, const AabbTree& tree) const {
  const Box3 ray{Interval::point(point[0]), Interval::point(point[1]), {point[2], kInfinity}};
  int winding = 0;
  tree.search([&](const Interval* bounds) { return algebra::meet(bounds, ray.data(), 3); },
              [&](std::size_t id) {
                const auto [i, j, k] = mesh_.triangles[id];
                if (of(i) == shell) return false;
                const Point2 a = seen_along(2, mesh_[i]), b = seen_along(2, mesh_[j]),
                             c = seen_along(2, mesh_[k]), foot = seen_along(2, point);
                const int direction = turn(a, b, foot);
                if (turn(b, c, foot) == direction && turn(c, a, foot) == direction &&
                    side(mesh_[i], mesh_[j], mesh_[k], point) != direction)
                  winding += direction;
                return false;
              });
  return winding;
}

// Each shell is tried at a point just behind its largest triangle, and off its lines of symmetry.
std::optional<VertexId> Shells::find_buried(const AabbTree& tree) const {
  std::map<std::size_t, std::pair<double, Triangle>> largest;
  for (const Triangle& t : mesh_.triangles) {
    auto& known = largest[of(t[0])];
    known = std::max(known, {size_of(normal_to(mesh_, t)), t});
  }
  for (const auto& [shell, face] : largest) {
    poll_abort();
    const auto& [size, t] = face;
    const int facing = faces_out(shell) ? 1 : -1;
    const Point3 normal = normal_to(mesh_, t);
    Point3 point;
    for (std::size_t k = 0; k < 3; ++k) {
      point[k] = 0.2917 * mesh_[t[0]][k] + 0.3359 * mesh_[t[1]][k] + 0.3724 * mesh_[t[2]][k] -
                 1e-6 * facing * normal[k] / std::sqrt(size);
    }
    if (std::isfinite(size_of(point)) && winding_of_others(shell, point, tree) == facing)
      return t[0];
  }
  return std::nullopt;
}

}  // namespace pav::geometry
