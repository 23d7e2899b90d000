// How narrow a side must be to count as small: one width for all axes, or one for each.
#pragma once

#include <optional>

#include "stdlib/subpaving/box.hpp"

namespace pav {

class Precision {
 public:
  Precision(double eps = 0) : limit_(eps) {}

  // The upper bound of each side, which must be positive, is the width for that axis.
  explicit Precision(Box widths) : limit_(1), widths_(std::make_shared<Box>(std::move(widths))) {}

  bool is_uniform() const { return !widths_; }

  // Nothing if it has no width for that axis. An integer axis needs none.
  std::optional<double> on(Variable axis) const;

  // Throws an `Error` if it has no width for one of the axes.
  void check(const Axes& axes) const;

  // Sides are compared by their size: their width, in units of the precision if each axis has its
  // own. A side is small if its size is below `limit`.
  double unit(Variable axis) const { return is_uniform() ? 1 : on(axis).value_or(1); }
  double size_of(Interval side, Variable axis) const { return (side.hi - side.lo) / unit(axis); }
  double limit() const { return limit_; }

  // As `BoxKernels::find_widest`, but by size.
  void find_largest(Column largest, const Block& boxes) const;

 private:
  double limit_;
  std::shared_ptr<const Box> widths_;
};

}  // namespace pav
