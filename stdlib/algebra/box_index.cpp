#include "stdlib/algebra/box_index.hpp"

#include "stdlib/algebra/full_boxes.hpp"
#include "stdlib/algebra/gaps.hpp"
#include "stdlib/algebra/merge.hpp"

namespace pav {

using namespace algebra;

BoxIndex::BoxIndex(const Subpaving& boxes) : axes_(box_axes(boxes)), tree_(BoxList(boxes, axes_)) {
  const BoxList& all = tree_.boxes();
  if (!tree_.is_crowded(8)) return;
  BoxList pieces(all.dimension());
  const auto keep = [&](const BoxList& more) {
    pieces.append(more);
    return pieces.size() < all.size();
  };
  if (!stream_difference(all, BoxList(all.dimension()), 64, keep)) return;
  merge_neighbours(pieces);
  pieces.append(all.flats());
  disjoint_.emplace(pieces);
}

bool BoxIndex::hull_inside(std::span<Interval> query) const {
  const std::size_t dimension = query.size();
  thread_local std::vector<Interval> room;
  room.assign(dimension, kNothing);
  Interval* const hull = room.data();
  bool found = false;
  const auto include = [&](const Interval* box) {
    found = true;
    for (std::size_t k = 0; k < dimension; ++k) {
      hull[k] = joined(hull[k], clipped(box[k], query[k]));
    }
  };
  const auto may_add = [&](const Interval* box) {
    if (!meet(box, query.data(), dimension)) return false;
    // A node's bounds are the exact hull of its boxes, so one inside the query need not be opened.
    if (holds(query.data(), box, dimension)) include(box);
    for (std::size_t k = 0; k < dimension; ++k) {
      const Interval part = clipped(box[k], query[k]);
      if (part.lo < hull[k].lo || hull[k].hi < part.hi) return true;
    }
    return false;
  };
  set().search(may_add, [&](BoxId id) {
    include(set().boxes()[id]);
    return holds(hull, query.data(), dimension);
  });
  if (found) std::copy_n(hull, dimension, query.begin());
  return found;
}

bool BoxIndex::hull_outside(std::span<Interval> query) const {
  return narrow_to_gaps(set(), query);
}

std::size_t BoxIndex::count_overlapping(std::span<const Interval> query, std::size_t most) const {
  const std::size_t dimension = query.size();
  std::size_t count = 0;
  if (most == 0 || is_flat(query.data(), dimension)) return 0;
  tree_.search([&](const Interval* box) { return interlock(box, query.data(), dimension); },
               [&](BoxId id) { return !is_flat(tree_.boxes()[id], dimension) && ++count == most; });
  return count;
}

}  // namespace pav
