#include "stdlib/subpaving/precision.hpp"

#include <fmt/core.h>

#include "stdlib/base/error.hpp"
#include "stdlib/interval/scratch.hpp"
#include "stdlib/subpaving/box_kernels.hpp"

namespace pav {

std::optional<double> Precision::on(Variable axis) const {
  constexpr double kOneInteger = 0.5;
  if (is_uniform()) return limit_;
  const std::size_t position = widths_->axes->find(axis);
  if (position != Axes::kAbsent) return widths_->sides[position].hi;
  return axis.is_integer() ? std::optional(kOneInteger) : std::nullopt;
}

void Precision::check(const Axes& axes) const {
  if (is_uniform()) return;
  for (const Variable axis : axes.variables()) {
    if (on(axis)) continue;
    throw Error(
        fmt::format("the precision has no width for the axis {}, and needs one for each real axis",
                    axis.name()));
  }
}

void Precision::find_largest(Column largest, const Block& boxes) const {
  if (is_uniform()) return box_kernels().find_widest(largest, boxes, nullptr);
  Scratch scratch;
  const std::span<double> units = scratch.array<double>(boxes.axes->dimension());
  for (std::size_t axis = 0; axis < units.size(); ++axis)
    units[axis] = unit(boxes.axes->variables()[axis]);
  box_kernels().find_widest(largest, boxes, units.data());
}

}  // namespace pav
