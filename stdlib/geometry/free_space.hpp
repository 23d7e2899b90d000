// Proves that points and segments lie in a set.
#pragma once

#include "stdlib/algebra/box_index.hpp"
#include "stdlib/geometry/points.hpp"

namespace pav::geometry {

class FreeSpace {
 public:
  explicit FreeSpace(const Subpaving& set);

  bool holds(Spot box) const;

  // True only if it holds each segment from a point of `a` to one of `b`. Both are bounded.
  bool holds_between(const Spot& a, const Spot& b) const;

 private:
  BoxIndex set_;
  algebra::BoxTree holes_;  // the closure of the complement
};

}  // namespace pav::geometry
