#include "stdlib/subpaving/measures.hpp"

#include <algorithm>

#include "stdlib/interval/rounding.hpp"
#include "stdlib/subpaving/box_kernels.hpp"
#include "stdlib/subpaving/parallelepiped.hpp"

namespace pav {

std::optional<Box> hull(const Subpaving& boxes) {
  if (boxes.empty()) return std::nullopt;
  const Axes* axes = Axes::of(boxes.axes()->variables());
  Box result{axes, std::vector(axes->dimension(), Interval::empty())};
  for (const Slice& slice : boxes.slices()) {
    const auto largest = [&](const double* bounds) {
      return *std::max_element(bounds, bounds + slice.boxes.count);
    };
    for (std::size_t i = 0; i < axes->dimension(); ++i) {
      result.sides[i] =
          hull(result.sides[i], {-largest(slice.boxes[i].neg_lo), largest(slice.boxes[i].hi)});
    }
  }
  return result;
}

Interval volume_sum(const Subpaving& boxes) {
  Interval sum;
  const RoundUpward upward;
  if (boxes.axes()->shape() == Shape::Box) {
    for (const Slice& slice : boxes.slices()) sum = sum + box_kernels().sum_volumes(slice.boxes);
  } else {
    boxes.for_each([&](std::span<const Interval> row) {
      sum = sum + volume_of({row, boxes.axes()->dimension()});
    });
  }
  return sum;
}

Subpaving hulls(const Subpaving& parallelepipeds) {
  Subpaving boxes(Axes::of(parallelepipeds.axes()->variables()));
  for (Slice slice : parallelepipeds.slices()) {
    slice.boxes.axes = boxes.axes();
    boxes.append(std::move(slice));
  }
  return boxes;
}

}  // namespace pav
