#include "stdlib/subpaving/parallelepiped.hpp"

#include <vector>

namespace pav {
namespace {

// Gaussian elimination in intervals; the product of the pivots encloses the determinant.
Interval absolute_determinant(ConstParallelepiped shape) {
  const std::size_t n = shape.dimension();
  std::vector<Interval> matrix(&shape.basis(0, 0), &shape.basis(0, 0) + n * n);
  const auto at = [&](std::size_t row, std::size_t column) -> Interval& {
    return matrix[row * n + column];
  };
  Interval product{1, 1};
  for (std::size_t k = 0; k < n; ++k) {
    std::size_t pivot = k;
    for (std::size_t row = k + 1; row < n; ++row) {
      if (at(row, k).magnitude() > at(pivot, k).magnitude()) pivot = row;
    }
    if (at(pivot, k).contains(0)) return {0, kInfinity};
    if (pivot != k) std::swap_ranges(&at(k, 0), &at(k, 0) + n, &at(pivot, 0));
    product = product * at(k, k);
    for (std::size_t row = k + 1; row < n; ++row) {
      const Interval factor = at(row, k) / at(k, k);
      for (std::size_t j = k + 1; j < n; ++j) at(row, j) = at(row, j) - factor * at(k, j);
    }
  }
  return evaluate(Op::Abs, product);
}

}  // namespace

Interval volume_of(ConstParallelepiped shape) {
  Interval volume = absolute_determinant(shape);
  for (const Interval side : shape.coordinates()) {
    volume = volume * (side.is_bounded() ? Interval::point(side.hi) - Interval::point(side.lo)
                                         : Interval{kLargest, kInfinity});
  }
  return volume;
}

}  // namespace pav
