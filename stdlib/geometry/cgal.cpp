#include "stdlib/geometry/cgal.hpp"

#include <CGAL/AABB_traits.h>
#include <CGAL/AABB_tree.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>

#include "stdlib/interval/rounding.hpp"

namespace pav::geometry {
namespace {

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;

Kernel::Point_2 point_of(const Point2& p) { return {p[0], p[1]}; }
Kernel::Point_3 point_of(const Point3& p) { return {p[0], p[1], p[2]}; }

// The error bounds of CGAL's filters are for rounding to nearest. A call keeps their arithmetic
// inside the caller's scope.
template <class... Points>
[[gnu::noinline]] double orientation_of(const Points&... points) {
  return CGAL::orientation(point_of(points)...);
}

class BoxPrimitive {
 public:
  struct Datum {
    CGAL::Bbox_3 box;
    const CGAL::Bbox_3& bbox() const { return box; }
  };
  using Id = const Box3*;
  using Point = Kernel::Point_3;

  BoxPrimitive() = default;
  explicit BoxPrimitive(Id box) : box_(box) {}

  Id id() const { return box_; }
  Datum datum() const {
    const auto& [x, y, z] = *box_;
    return {{x.lo, y.lo, z.lo, x.hi, y.hi, z.hi}};
  }
  Point reference_point() const {
    const auto& [x, y, z] = *box_;
    return {(x.lo + x.hi) / 2, (y.lo + y.hi) / 2, (z.lo + z.hi) / 2};
  }

 private:
  Id box_ = nullptr;
};

}  // namespace

int turn(const Point2& a, const Point2& b, const Point2& c) {
  const RoundToNearest nearest;
  return static_cast<int>(pinned(orientation_of(a, b, c)));
}

int side(const Point3& a, const Point3& b, const Point3& c, const Point3& d) {
  const RoundToNearest nearest;
  return static_cast<int>(pinned(orientation_of(a, b, c, d)));
}

struct AabbTree::Tree {
  using Traits = CGAL::AABB_traits<Kernel, BoxPrimitive>;
  CGAL::AABB_tree<Traits> nodes;

  // What CGAL calls the traits of a traversal. Its query is the visitor.
  struct Traversal {
    const Box3* first;
    bool has_ended = false;

    bool go_further() const { return !has_ended; }
    static bool do_intersect(Visitor* visitor, const CGAL::AABB_node<Traits>& node) {
      const CGAL::Bbox_3& b = node.bbox();
      const Box3 sides{{{b.xmin(), b.xmax()}, {b.ymin(), b.ymax()}, {b.zmin(), b.zmax()}}};
      return visitor->enters(sides.data());
    }
    void intersection(Visitor* visitor, const BoxPrimitive& box) {
      has_ended = has_ended || (visitor->enters(box.id()->data()) &&
                                visitor->ends_at(static_cast<std::uint32_t>(box.id() - first)));
    }
  };
};

AabbTree::AabbTree(std::span<const Box3> boxes) : boxes_(boxes), tree_(std::make_unique<Tree>()) {
  const RoundToNearest nearest;
  for (const Box3& box : boxes) tree_->nodes.insert(BoxPrimitive(&box));
  tree_->nodes.build();
}

AabbTree::~AabbTree() = default;

bool AabbTree::traverse(Visitor& visitor) const {
  Tree::Traversal traversal{boxes_.data()};
  tree_->nodes.traversal(&visitor, traversal);
  return traversal.has_ended;
}

}  // namespace pav::geometry
