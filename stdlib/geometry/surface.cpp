#include "stdlib/geometry/surface.hpp"

#include <fmt/core.h>

#include <numeric>

#include "stdlib/algebra/full_boxes.hpp"
#include "stdlib/base/error.hpp"
#include "stdlib/base/memory.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/geometry/walls.hpp"
#include "stdlib/subpaving/measures.hpp"

namespace pav::geometry {
namespace {

using algebra::BoxList;

// A rectangle of the surface, by its corners, which turn left as seen from outside.
using Panel = std::array<Point3, 4>;

void add_panels(const BoxList& rectangles, std::size_t axis, double at, bool faces_up,
                std::vector<Panel>& panels) {
  for (algebra::BoxId i = 0; i < rectangles.size(); ++i) {
    const Interval u = rectangles[i][0], v = rectangles[i][1];
    // Adding 0 makes -0 into 0, which programs that compare bytes would take for another place.
    Panel& panel = panels.emplace_back(Panel{{{u.lo + 0.0, v.lo + 0.0, at + 0.0},
                                              {u.hi + 0.0, v.lo + 0.0, at + 0.0},
                                              {u.hi + 0.0, v.hi + 0.0, at + 0.0},
                                              {u.lo + 0.0, v.hi + 0.0, at + 0.0}}});
    for (Point3& corner : panel)
      std::rotate(corner.begin(), corner.begin() + (2 - axis), corner.end());
    if (!faces_up) std::swap(panel[1], panel[3]);
  }
}

// In each plane, the surface is where boxes end and none starts, or the reverse.
void add_panels_across(const BoxList& boxes, std::size_t axis, std::vector<Panel>& panels) {
  std::vector<std::pair<double, algebra::BoxId>> faces;
  for (algebra::BoxId i = 0; i < boxes.size(); ++i)
    faces.insert(faces.end(), {{boxes[i][axis].lo, i}, {boxes[i][axis].hi, i}});
  std::ranges::sort(faces);
  for (std::size_t next = 0; next < faces.size();) {
    poll_abort();
    const double at = faces[next].first;
    BoxList ending(2), starting(2);
    for (; next < faces.size() && faces[next].first == at; ++next) {
      const Interval* box = boxes[faces[next].second];
      const Box2 face{box[(axis + 1) % 3], box[(axis + 2) % 3]};
      (box[axis].hi == at ? ending : starting).add(face.data());
    }
    if (!ending.empty()) add_panels(full_difference(ending, starting), axis, at, true, panels);
    if (!starting.empty()) add_panels(full_difference(starting, ending), axis, at, false, panels);
  }
}

// The corners of all the panels, in order along each line that runs along an axis.
class CornerLines {
 public:
  CornerLines(const std::vector<Panel>& panels, Mesh& mesh) {
    std::vector<Point3> points;
    for (const Panel& panel : panels) points.insert(points.end(), panel.begin(), panel.end());
    std::ranges::sort(points);
    points.erase(std::unique(points.begin(), points.end()), points.end());
    for (const Point3& point : points) mesh.vertices.push_back({point});
    for (std::size_t axis = 0; axis < 3; ++axis) {
      poll_abort();
      for (const Point3& point : points)
        lines_[axis].emplace_back(key(axis, point), lines_[axis].size());
      std::ranges::sort(lines_[axis], {}, &Entry::first);
    }
  }

  // Appends those on a side of a panel, but for the one at its end.
  void trace(const Point3& from, const Point3& to, std::vector<VertexId>& outline) const {
    const std::size_t axis = std::ranges::mismatch(from, to).in1 - from.begin();
    auto entry = std::ranges::lower_bound(lines_[axis], key(axis, from), {}, &Entry::first);
    for (; entry->first[2] != to[axis]; entry += from[axis] < to[axis] ? 1 : -1)
      outline.push_back(entry->second);
  }

 private:
  using Entry = std::pair<Point3, VertexId>;
  static Point3 key(std::size_t axis, const Point3& point) {
    return {point[(axis + 1) % 3], point[(axis + 2) % 3], point[axis]};
  }
  std::array<std::vector<Entry>, 3> lines_;
};

// Zips the two ways from one corner to the opposite one. Only those corners are on both ways, so
// no triangle has all its vertices on one side of the panel.
void add_triangles(const Panel& panel, const CornerLines& lines, std::vector<VertexId>& outline,
                   Mesh& mesh) {
  outline.clear();
  lines.trace(panel[0], panel[1], outline), lines.trace(panel[1], panel[2], outline);
  const std::size_t opposite = outline.size();
  lines.trace(panel[2], panel[3], outline), lines.trace(panel[3], panel[0], outline);
  const auto length_of = [&](std::size_t i, std::size_t j) {
    const Point3 &a = mesh[outline[i]], &b = mesh[outline[j]];
    return std::abs(a[0] - b[0]) + std::abs(a[1] - b[1]) + std::abs(a[2] - b[2]);
  };
  std::size_t right = 1, left = outline.size() - 1;
  mesh.triangles.push_back({outline[0], outline[right], outline[left]});
  while (right + 1 < opposite || left - 1 > opposite) {
    const bool takes_right =
        left - 1 == opposite ||
        (right + 1 < opposite && length_of(right + 1, left) < length_of(right, left - 1));
    mesh.triangles.push_back(
        {outline[left], outline[right], outline[takes_right ? right + 1 : left - 1]});
    takes_right ? ++right : --left;
  }
  mesh.triangles.push_back({outline[left], outline[right], outline[opposite]});
}

}  // namespace

Mesh surface_of(const Subpaving& set) {
  const Axes* axes = algebra::box_axes(set);
  if (set.empty()) throw Error("the set is empty, so it has no surface");
  if (axes->dimension() != 3) {
    throw Error(fmt::format(
        "a mesh needs three axes, but the set has {}; `proj` drops axes, and `*` adds them",
        pav::describe(axes->variables())));
  }
  for (const Box frame = *hull(set); const Interval side : frame.sides) {
    if (side.magnitude() > kLargestCoordinate)
      throw Error("the set is unbounded, or reaches beyond 1e75; cut it with `&`");
  }
  const BoxList boxes = full_difference(BoxList(set, axes), BoxList(3));
  if (boxes.empty()) throw Error("every box is flat, so the set has no inside");
  std::vector<Panel> panels;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    require_memory(3.0 * sizeof(Panel) * boxes.size(), "the surface of this set");
    add_panels_across(boxes, axis, panels);
  }
  require_memory(5.0 * sizeof(Panel) * panels.size(), "the surface of this set");
  Mesh mesh;
  const CornerLines lines(panels, mesh);
  std::vector<VertexId> outline;
  for (const Panel& panel : panels) {
    poll_abort();
    add_triangles(panel, lines, outline, mesh);
  }
  return mesh;
}

}  // namespace pav::geometry
