// Random sets with whole bounds, and a truth about them that needs no index.
#pragma once

#include "tests/unit/algebra/pavings.hpp"
#include "tests/unit/support.hpp"

namespace pav::testing {

// Within [0, reach] on each axis.
inline Row whole_box(Random& random, std::size_t dimension, std::size_t reach,
                     std::size_t longest) {
  Row row(dimension);
  for (Interval& side : row) {
    side.lo = random.below(reach);
    side.hi = std::min<double>(reach, side.lo + 1 + random.below(longest));
  }
  return row;
}

inline bool some_row_holds(const std::vector<Row>& rows, std::span<const double> point) {
  return std::ranges::any_of(rows, [&](const Row& row) {
    return std::ranges::equal(row, point, [](Interval side, double x) { return side.contains(x); });
  });
}

}  // namespace pav::testing
