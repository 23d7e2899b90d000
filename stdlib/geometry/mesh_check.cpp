#include "stdlib/geometry/mesh_check.hpp"

#include <fmt/core.h>

#include <map>

#include "stdlib/algebra/rows.hpp"
#include "stdlib/base/error.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/geometry/shells.hpp"

namespace pav::geometry {
namespace {

// A triangle, as it hangs on one of its edges.
struct Wing {
  std::pair<VertexId, VertexId> edge;  // in order
  VertexId tip;
  int direction;  // 1 if the triangle runs along the edge in that order, else -1
};

// An axis along which a triangle is not seen edge on, and its turn as seen so: 0 if it has no area.
struct View {
  View(const Mesh& mesh, const Triangle& triangle) {
    for (axis = 0; axis < 3; ++axis) {
      if ((direction = turn_of(mesh, triangle)) != 0) break;
    }
  }
  int turn_of(const Mesh& mesh, const Triangle& t) const {
    if (t[2] == t[0] || t[2] == t[1]) return 0;
    return turn(seen_along(axis, mesh[t[0]]), seen_along(axis, mesh[t[1]]),
                seen_along(axis, mesh[t[2]]));
  }

  std::uint8_t axis;
  int direction = 0;
};

class MeshCheck {
 public:
  MeshCheck(const Mesh& mesh, const Shells& shells) : mesh_(mesh), shells_(shells) {
    for (const Triangle& t : mesh.triangles) {
      views_.emplace_back(mesh, t);
      for (std::size_t i = 0; i < 3; ++i) {
        const VertexId from = t[i], to = t[(i + 1) % 3];
        wings_.push_back({std::minmax(from, to), t[(i + 2) % 3], from < to ? 1 : -1});
      }
    }
    std::ranges::sort(wings_, {}, [](const Wing& wing) { return std::tie(wing.edge, wing.tip); });
  }

  // With an even number of triangles on each edge, all rays from a point cross the mesh an even
  // number of times, or all an odd number. The other checks only make sure that this is what the
  // file means.
  void check_edges() {
    std::size_t open_edges = 0;
    std::span<const Wing> first_open;
    std::vector<bool> is_one_sided(shells_.count());
    for_each_edge([&](std::span<const Wing> wings) {
      if (wings.size() % 2 != 0 && open_edges++ == 0) first_open = wings;
      int balance = 0;
      for (std::size_t i = 0; i < wings.size(); ++i) {
        balance += wings[i].direction;
        // Two that are back to back are sorted side by side.
        if (i % 2 == 1 && wings[i - 1].tip != wings[i].tip)
          is_one_sided[shells_.of(wings[i].tip)] = true;
      }
      is_oriented_ = is_oriented_ && balance == 0;
    });
    if (open_edges > 0) {
      const std::size_t count = first_open.size();
      throw Error(fmt::format(
          "the mesh is open, so it has no inside: the edge from {} to {} has {}, and {} such edges "
          "in all need mending",
          describe(mesh_[first_open[0].edge.first]), describe(mesh_[first_open[0].edge.second]),
          count == 1 ? "a triangle on one side only" : fmt::format("{} triangles", count),
          open_edges));
    }
    if (wings_.empty()) throw Error("it has no triangles");
    for (const Triangle& t : mesh_.triangles) {
      const std::size_t shell = shells_.of(t[0]);
      if (is_one_sided[shell] && !(is_oriented_ && shells_.is_empty(shell))) continue;
      throw Error(
          fmt::format("each triangle is there twice, back to back, in the part at {}, so it has no "
                      "inside; export it without back faces",
                      describe(mesh_[t[0]])));
    }
    if (is_oriented_) for_each_edge([&](std::span<const Wing> wings) { check_order(wings); });
  }

  bool is_oriented() const { return is_oriented_; }

  void check_pair(std::size_t one, std::size_t other) {
    if (views_[one].direction == 0 || views_[other].direction == 0) return;
    const Triangle &p = mesh_.triangles[one], &q = mesh_.triangles[other];
    const Sides of_q = sides_of(q, p);
    if (of_q == Sides{}) {
      // Back to back, they are the wall between two parts, unless one of those is inside out.
      const bool may_touch =
          is_oriented_ && views_[one].turn_of(mesh_, q) != views_[one].direction &&
          shells_.faces_out(shells_.of(p[0])) == shells_.faces_out(shells_.of(q[0]));
      if (!may_touch && overlap_in_plane(one, q)) fail_at(p, q);
      return;
    }
    if (std::abs(of_q[0] + of_q[1] + of_q[2]) == 3) return;
    const Sides of_p = sides_of(p, q);
    if (straddle(of_p) && straddle(of_q) && pierce(p, of_p, q, of_q)) fail_at(p, q);
    check_edge_on_face(one, q, of_q);
    check_edge_on_face(other, p, of_p);
  }

 private:
  using Sides = std::array<int, 3>;

  template <class Visit>
  void for_each_edge(Visit visit) const {
    for (auto first = wings_.begin(), last = first; first != wings_.end(); first = last) {
      poll_abort();
      while (last != wings_.end() && last->edge == first->edge) ++last;
      visit(std::span(first, last));
    }
  }

  int side_of(VertexId a, VertexId b, VertexId c, VertexId d) const {
    if (a == c || b == c || a == d || b == d || c == d) return 0;
    return side(mesh_[a], mesh_[b], mesh_[c], mesh_[d]);
  }

  Sides sides_of(const Triangle& t, const Triangle& plane) const {
    Sides sides;
    for (std::size_t i = 0; i < 3; ++i) sides[i] = side_of(plane[0], plane[1], plane[2], t[i]);
    return sides;
  }

  static bool straddle(const Sides& sides) {
    return std::ranges::min(sides) < 0 && std::ranges::max(sides) > 0;
  }

  // Each straddles the other's plane, so each has a segment of the line that the planes share. With
  // a lone vertex first in each, and above the other's plane, two determinants compare the ends of
  // those segments (Guigue and Devillers).
  bool pierce(Triangle p, const Sides& of_p, Triangle q, const Sides& of_q) const {
    const auto put_lone_first = [](Triangle& t, const Sides& sides) {
      const int lone = std::ranges::count(sides, 1) == 1 ? 1 : -1;
      std::rotate(t.begin(), t.begin() + (std::ranges::find(sides, lone) - sides.begin()), t.end());
      return lone;
    };
    const int lone_of_p = put_lone_first(p, of_p), lone_of_q = put_lone_first(q, of_q);
    if (lone_of_p < 0) std::swap(q[1], q[2]);
    if (lone_of_q < 0) std::swap(p[1], p[2]);
    return side_of(p[0], p[1], q[0], q[1]) * side_of(p[0], p[2], q[0], q[2]) < 0;
  }

  // Whether the interior of a triangle meets that of a segment or triangle in its plane. If not, an
  // edge of one of them parts the two.
  bool overlap_in_plane(std::size_t face, std::span<const VertexId> other) const {
    const View& view = views_[face];
    const Triangle& own = mesh_.triangles[face];
    const auto parts = [&](std::span<const VertexId> ring, int inward,
                           std::span<const VertexId> points) {
      for (std::size_t i = 0; i < ring.size(); ++i) {
        const auto is_within = [&](VertexId point) {
          return view.turn_of(mesh_, {ring[i], ring[(i + 1) % ring.size()], point}) == inward;
        };
        if (std::ranges::none_of(points, is_within)) return true;
      }
      return false;
    };
    if (parts(own, view.direction, other)) return false;
    return !parts(other,
                  other.size() == 2 ? 1 : view.turn_of(mesh_, {other[0], other[1], other[2]}), own);
  }

  // The mesh may also pass through a face along one of its own edges.
  void check_edge_on_face(std::size_t face, Triangle t, const Sides& sides) {
    if (std::ranges::count(sides, 0) != 2) return;
    const auto tip = std::ranges::find_if(sides, [](int side) { return side != 0; });
    std::swap(t[tip - sides.begin()], t[2]);
    const Triangle& own = mesh_.triangles[face];
    if (std::ranges::count(own, t[0]) + std::ranges::count(own, t[1]) == 2) return;
    if (!overlap_in_plane(face, std::span(t).first(2))) return;
    const auto seen =
        side_by_contact_.emplace(std::pair(face, std::minmax(t[0], t[1])), *tip).first;
    if (seen->second != *tip) fail_at(own, t);
  }

  // Or two sheets may cross on an edge that both have. Going round it then enters the solid twice
  // without leaving.
  void check_order(std::span<const Wing> wings) const {
    if (wings.size() == 2) return;
    const VertexId a = wings[0].edge.first, b = wings[0].edge.second, start = wings[0].tip;
    const View view(mesh_, {a, b, start});
    std::vector<std::pair<int, Wing>> around;  // 0 and 2 in the first one's plane, 1 and 3 between
    for (const Wing& wing : wings) {
      if (View(mesh_, {a, b, wing.tip}).direction == 0) return;
      const int side = side_of(a, b, start, wing.tip);
      around.emplace_back(
          side != 0 ? 2 - side : 1 - view.turn_of(mesh_, {a, b, wing.tip}) * view.direction, wing);
    }
    const auto precedes = [&](const auto& p, const auto& q) {
      return p.first != q.first ? p.first < q.first : side_of(a, b, p.second.tip, q.second.tip) > 0;
    };
    std::ranges::sort(around, precedes);
    int depth = 0, least = 0, most = 0;
    for (std::size_t i = 0; i + 1 < around.size(); ++i) {
      depth += around[i].second.direction;
      if (!precedes(around[i], around[i + 1])) continue;
      least = std::min(least, depth), most = std::max(most, depth);
    }
    if (most - least > 1) {
      throw Error(fmt::format("{} along the edge from {} to {}; {}", kCrossing, describe(mesh_[a]),
                              describe(mesh_[b]), kAdvice));
    }
  }

  [[noreturn]] void fail_at(const Triangle& p, const Triangle& q) const {
    const auto corners = [&](const Triangle& t) {
      return describe(mesh_[t[0]]) + " " + describe(mesh_[t[1]]) + " " + describe(mesh_[t[2]]);
    };
    throw Error(fmt::format("{} where the triangle {} meets the triangle {}; {}", kCrossing,
                            corners(p), corners(q), kAdvice));
  }

  static constexpr std::string_view kCrossing = "the mesh crosses itself";
  static constexpr std::string_view kAdvice =
      "unite parts that overlap, or save them apart and join them with `or`";

  const Mesh& mesh_;
  const Shells& shells_;
  std::vector<View> views_;
  std::vector<Wing> wings_;
  bool is_oriented_ = true;
  std::map<std::pair<std::size_t, std::pair<VertexId, VertexId>>, int> side_by_contact_;
};

}  // namespace

void check_is_solid(const Mesh& mesh, std::span<const Box3> bounds, const AabbTree& tree) {
  const Shells shells(mesh);
  MeshCheck check(mesh, shells);
  check.check_edges();
  for (std::size_t one = 0; one < bounds.size(); ++one) {
    poll_abort();
    tree.search([&](const Interval* box) { return algebra::meet(box, bounds[one].data(), 3); },
                [&](std::size_t other) {
                  if (one < other) check.check_pair(one, other);
                  return false;
                });
  }
  if (!check.is_oriented()) return;
  if (const std::optional<VertexId> buried = shells.find_buried(tree)) {
    throw Error(
        fmt::format("the part at {} lies within another, and faces the same way; unite the two, or "
                    "turn its triangles over if it is a cavity",
                    describe(mesh[*buried])));
  }
}

}  // namespace pav::geometry
