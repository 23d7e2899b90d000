#include <functional>

#include "stdlib/algebra/algebra.hpp"
#include "stdlib/algebra/overlay.hpp"
#include "stdlib/interval/rounding.hpp"

namespace pav {
namespace {

using namespace algebra;

// The boxes are bounded and not flat. Rounding upward, on negated numbers for the lower bound,
// moves each bound outward at every step.
Interval sum_of_volumes(const BoxList& boxes) {
  const RoundUpward upward;
  double neg_lo = 0;
  double hi = 0;
  for (BoxId i = 0; i < boxes.size(); ++i) {
    double neg_least = -1;
    double most = 1;
    for (const Interval side : std::span(boxes[i], boxes.dimension())) {
      neg_least *= -pinned(side.lo - side.hi);
      most *= side.hi - side.lo;
    }
    neg_lo += neg_least;
    hi += most;
  }
  return {0.0 - pinned(neg_lo), pinned(hi)};
}

}  // namespace

// The pieces cover the union but for flat boxes and do not overlap, so their volumes add up to it.
Interval volume(const Subpaving& a) {
  constexpr std::size_t kBatch = 1024;
  const BoxList boxes(a, box_axes(a));
  const std::size_t dimension = boxes.dimension();
  for (BoxId i = 0; i < boxes.size(); ++i) {
    const bool bounded =
        std::all_of(boxes[i], boxes[i] + dimension, std::mem_fn(&Interval::is_bounded));
    if (!bounded && !is_flat(boxes[i], dimension)) return {kLargest, kInfinity};
  }
  Interval sum;
  stream_overlay(boxes, Keep::Outside, BoxList(dimension), kBatch, [&](const BoxList& pieces) {
    sum = sum + sum_of_volumes(pieces);
    return true;
  });
  return sum;
}

}  // namespace pav
