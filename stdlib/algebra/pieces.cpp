#include "stdlib/algebra/pieces.hpp"

#include <functional>

namespace pav::algebra {

void Pieces::mend(Cut cut, BoxId first, BoxId middle) {
  const std::size_t dimension = boxes_.dimension();
  below_.clear();
  above_.clear();
  absorbed_.clear();
  for (BoxId i = first; i < middle; ++i) {
    if (boxes_[i][cut.axis].hi == cut.at) below_.push_back(i);
  }
  if (below_.empty()) return;
  for (BoxId i = middle, end = size(); i < end; ++i) {
    if (boxes_[i][cut.axis].lo == cut.at) above_.push_back(i);
  }
  const auto face_precedes = [&](BoxId i, BoxId j) {
    for (std::size_t k = 0; k < dimension; ++k) {
      if (k == cut.axis) continue;
      const Interval p = boxes_[i][k];
      const Interval q = boxes_[j][k];
      if (p.lo != q.lo) return p.lo < q.lo;
      if (p.hi != q.hi) return p.hi < q.hi;
    }
    return false;
  };
  std::ranges::sort(below_, face_precedes);
  std::ranges::sort(above_, face_precedes);
  auto next = above_.begin();
  for (const BoxId low : below_) {
    while (next != above_.end() && face_precedes(*next, low)) ++next;
    if (next == above_.end()) break;
    if (face_precedes(low, *next)) continue;
    if (origins_[low] != origins_[*next]) {
      if (origins_[low].is_known() && origins_[*next].is_known()) continue;
      origins_[low] = {};
    }
    boxes_[low][cut.axis].hi = boxes_[*next][cut.axis].hi;
    absorbed_.push_back(*next);
  }
  std::ranges::sort(absorbed_, std::greater{});
  for (const BoxId gone : absorbed_) {
    const BoxId last = size() - 1;
    if (gone != last) std::copy_n(boxes_[last], dimension, boxes_[gone]);
    origins_[gone] = origins_[last];
    truncate(last);
  }
}

void Pieces::collapse(const Interval* cell, BoxId first, const BoxList& a, const BoxList& b) {
  const std::size_t dimension = boxes_.dimension();
  const BoxId count = size() - first;
  const auto parted = std::count_if(origins_.begin() + first, origins_.end(), [&](Origin origin) {
    return origin.is_known() && !holds(cell, a[origin.a], dimension) &&
           (origin.b == kNoBox || !holds(cell, b[origin.b], dimension));
  });
  if (2 * parted + 1 >= count) return;
  truncate(first);
  std::copy_n(cell, dimension, add({}));
}

}  // namespace pav::algebra
