// Sums and erosions of boxes with whole bounds, against a grid of half steps. That grid has a point
// in each face, edge and corner, so it misses no flat part.
#include "stdlib/algebra/morphology.hpp"

#include <doctest/doctest.h>

#include <set>
#include <utility>

#include "stdlib/algebra/algebra.hpp"
#include "tests/unit/algebra/pavings.hpp"

namespace pav {
namespace {

using namespace testing;
using HalfSteps = std::vector<int>;
using Lattice = std::set<HalfSteps>;

Lattice lattice_of(const Subpaving& set) {
  Lattice points;
  for (const Row& row : rows_of(set)) {
    std::vector<HalfSteps> inside{{}};
    for (const Interval side : row) {
      REQUIRE((side.lo == std::floor(side.lo) && side.hi == std::floor(side.hi)));
      for (const HalfSteps& start : std::exchange(inside, {})) {
        for (int x = 2 * side.lo; x <= 2 * side.hi; ++x) inside.emplace_back(start).push_back(x);
      }
    }
    points.insert(inside.begin(), inside.end());
  }
  return points;
}

HalfSteps shifted(HalfSteps point, const HalfSteps& by) {
  std::ranges::transform(point, by, point.begin(), std::plus());
  return point;
}

Lattice sums_of(const Lattice& a, const Lattice& b) {
  Lattice sums;
  for (const HalfSteps& p : a) {
    for (const HalfSteps& q : b) sums.insert(shifted(p, q));
  }
  return sums;
}

Subpaving whole_boxes(std::mt19937& random, std::size_t dimension, unsigned most, unsigned reach) {
  std::vector<Row> rows(random() % (most + 1), Row(dimension));
  for (Row& row : rows) {
    for (Interval& side : row) {
      side.lo = static_cast<double>(random() % reach) - 2;
      side.hi = side.lo + random() % reach;
    }
  }
  return paving_of(first_axes(dimension), rows);
}

TEST_CASE("sums and erosions agree with a grid") {
  std::mt19937 random(14);
  for (int round = 0; round < 150; ++round) {
    INFO("round ", round);
    const std::size_t dimension = 1 + round % 3;
    const Subpaving a = whole_boxes(random, dimension, 12, dimension == 3 ? 4 : 7);
    const Subpaving b = whole_boxes(random, dimension, 3, dimension == 3 ? 2 : 4);
    const double radius = random() % (dimension == 3 ? 2 : 3);
    const Lattice points = lattice_of(a);
    const Lattice cube = lattice_of(paving_of(a.axes(), {Row(dimension, {-radius, radius})}));
    CHECK(lattice_of(minkowski_sum(a, b)) == sums_of(points, lattice_of(b)));
    CHECK(lattice_of(inflation(a, radius)) == sums_of(points, cube));
    Lattice eroded = points;
    std::erase_if(eroded, [&](const HalfSteps& p) {
      return std::ranges::any_of(cube,
                                 [&](const auto& q) { return !points.contains(shifted(p, q)); });
    });
    CHECK(lattice_of(erosion(a, radius)) == eroded);
  }
}

TEST_CASE("a sum that skips pairs is that of all of them") {
  const Subpaving a = paved_ball(2, 0, 600).inside, b = shattered_cube(2, 150, 0.9, 3);
  std::vector<Row> sums;
  for (const Row& p : rows_of(normalize(a))) {
    for (const Row& q : rows_of(b)) sums.push_back({p[0] + q[0], p[1] + q[1]});
  }
  CHECK(same_set(minkowski_sum(a, b), paving_of(a.axes(), sums)));
}

TEST_CASE("sums round outward, and erosion inward") {
  const Subpaving unit = paving_of(first_axes(1), {{{1, 2}}});
  CHECK(rows_of(inflation(unit, 1e-30))[0][0] == Interval{next_down(1), next_up(2)});
  CHECK(rows_of(erosion(unit, 1e-30))[0][0] == Interval{next_up(1), next_down(2)});
  const Subpaving huge = paving_of(first_axes(1), {{{kLargest, kInfinity}}});
  CHECK(rows_of(minkowski_sum(huge, huge))[0][0] == Interval{kLargest, kInfinity});
  CHECK(erosion(huge, 1).empty());
}

}  // namespace
}  // namespace pav
