// All that this folder takes from CGAL, whose headers are slow to compile: exact predicates and the
// AABB tree. Each may be called in any rounding mode, from any thread.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>

#include "stdlib/interval/interval.hpp"

namespace pav::geometry {

using Point2 = std::array<double, 2>;
using Point3 = std::array<double, 3>;
using Box2 = std::array<Interval, 2>;
using Box3 = std::array<Interval, 3>;

// 1 if `c` is to the left of the line from `a` to `b`, -1 if to the right, and 0 if on it.
int turn(const Point2& a, const Point2& b, const Point2& c);

// 1 if `a`, `b` and `c` turn left as seen from `d`, -1 if right, and 0 if all are in a plane.
int side(const Point3& a, const Point3& b, const Point3& c, const Point3& d);

// The point as seen from far along an axis.
inline Point2 seen_along(std::size_t axis, const Point3& point) {
  return {point[(axis + 1) % 3], point[(axis + 2) % 3]};
}

class AabbTree {
 public:
  // The boxes must outlive the tree.
  explicit AabbTree(std::span<const Box3> boxes);
  ~AabbTree();

  // Calls `found(position)` for the boxes that pass `test(sides)`, until it returns true, and says
  // whether it did. A hull is tested first, and if it fails nothing in it is.
  template <class Test, class Found>
  bool search(Test test, Found found) const {
    struct Both final : Visitor {
      Both(Test& test, Found& found) : test(test), found(found) {}
      bool enters(const Interval* box) override { return test(box); }
      bool ends_at(std::uint32_t position) override { return found(position); }
      Test& test;
      Found& found;
    } both(test, found);
    return traverse(both);
  }

 private:
  struct Visitor {
    virtual ~Visitor() = default;
    virtual bool enters(const Interval* box) = 0;
    virtual bool ends_at(std::uint32_t position) = 0;
  };
  bool traverse(Visitor& visitor) const;

  struct Tree;
  std::span<const Box3> boxes_;
  std::unique_ptr<Tree> tree_;
};

}  // namespace pav::geometry
