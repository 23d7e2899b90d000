#include "stdlib/geometry/free_space.hpp"

#include "stdlib/algebra/algebra.hpp"
#include "stdlib/geometry/walls.hpp"
#include "stdlib/interval/rounding.hpp"

namespace pav::geometry {

FreeSpace::FreeSpace(const Subpaving& set)
    : set_(set), holes_(algebra::BoxList(complement(set), set.axes())) {}

bool FreeSpace::holds(Spot box) const { return !set_.hull_outside(box); }

// A point of a segment is in the set unless it is in a hole. So it is enough that the set holds a
// box around the segment's part in each hole, which may be a part of their common face.
bool FreeSpace::holds_between(const Spot& a, const Spot& b) const {
  using namespace upward;
  const RoundUpward rounding;
  const std::size_t dimension = a.size();
  Spot bounds(dimension), step(dimension), part(dimension);
  std::ranges::transform(a, b, bounds.begin(), algebra::joined);
  std::ranges::transform(b, a, step.begin(), sub);
  Interval times;
  const auto may_enter = [&](const Interval* hole) {
    if (!algebra::meet(hole, bounds.data(), dimension)) return false;
    times = {0, 1};
    for (std::size_t k = 0; k < dimension; ++k) {
      part[k] = algebra::clipped(hole[k], bounds[k]);
      if (step[k].contains(0) || !step[k].is_bounded()) continue;
      times = algebra::clipped(times, quotient(sub(part[k], a[k]), step[k]));
    }
    return times.lo <= times.hi;
  };
  return !holes_.search(may_enter, [&](algebra::BoxId) {
    for (std::size_t k = 0; k < dimension; ++k) {
      part[k] = intersect(part[k], add(a[k], mul(times, step[k])));
      if (part[k].is_empty()) return false;
    }
    return !holds(part);
  });
}

}  // namespace pav::geometry
