#pragma once

#include <optional>
#include <span>

#include "stdlib/algebra/box_tree.hpp"
#include "stdlib/subpaving/subpaving.hpp"

namespace pav {

// A subpaving arranged for many questions about single boxes, from any number of threads. A query
// has a side for each axis, in the subpaving's order, and none is empty. When an answer is false
// the query is left as it was. Each thread keeps its working room from one query to the next.
class BoxIndex {
 public:
  // Throws an `Error` for parallelepipeds.
  explicit BoxIndex(const Subpaving& boxes);

  const Axes* axes() const { return axes_; }

  // Narrows `query` to the hull of its points in the set. False if there are none.
  bool hull_inside(std::span<Interval> query) const;

  // Narrows `query` to a box that holds its points outside the set. False exactly when there are
  // none. The box is their hull unless the query meets many boxes.
  bool hull_outside(std::span<Interval> query) const;

  // How many boxes have an interior that meets the query's, or `most` if that is less.
  std::size_t count_overlapping(std::span<const Interval> query, std::size_t most) const;

  // Boxes that cover just the set.
  const algebra::BoxTree& set() const { return disjoint_ ? *disjoint_ : tree_; }

 private:
  const Axes* axes_;
  algebra::BoxTree tree_;

  // The same set in disjoint boxes, if those given overlap heavily and it takes fewer.
  std::optional<algebra::BoxTree> disjoint_;
};

}  // namespace pav
