#include <functional>

#include "stdlib/algebra/algebra.hpp"
#include "stdlib/algebra/full_boxes.hpp"
#include "stdlib/subpaving/measures.hpp"

namespace pav {

// The pieces cover the union but for flat boxes and do not overlap, so their volumes add up to it.
Interval volume(const Subpaving& a) {
  using namespace algebra;
  constexpr std::size_t kBatch = 512;
  const BoxList boxes(a, box_axes(a));
  const std::size_t dimension = boxes.dimension();
  for (BoxId i = 0; i < boxes.size(); ++i) {
    const bool bounded =
        std::all_of(boxes[i], boxes[i] + dimension, std::mem_fn(&Interval::is_bounded));
    if (!bounded && !is_flat(boxes[i], dimension)) return {kLargest, kInfinity};
  }
  Interval sum;
  stream_difference(boxes, BoxList(dimension), kBatch, [&](const BoxList& pieces) {
    sum = sum + volume_sum(pieces.to_subpaving(a.axes()));
    return true;
  });
  return sum;
}

}  // namespace pav
