#include "stdlib/algebra/box_index.hpp"

#include "tests/unit/algebra/grid.hpp"

namespace pav::testing {
namespace {

// Empty if no atom passes.
template <class Test>
Row hull_of_atoms(const Grid& grid, const Grid::Atoms& atoms, Test test) {
  Row result;
  for (std::size_t i = 0; i < atoms.size(); ++i) {
    if (atoms[i] == 0 || !test(i)) continue;
    const Row box = grid.box_of(i);
    if (result.empty()) result = box;
    for (std::size_t k = 0; k < box.size(); ++k) result[k] = hull(result[k], box[k]);
  }
  return result;
}

bool row_holds(const Row& outer, const Row& inner) {
  return std::ranges::equal(outer, inner, [](Interval p, Interval q) { return p.contains(q); });
}

TEST_CASE("an index agrees with a grid") {
  on_random_grids(5, 300, [](const Grid& grid, std::mt19937& random) {
    const Subpaving set = grid.random_set(random) | grid.random_set(random);
    const std::vector<Row> rows = rows_of(set);
    const Grid::Atoms in_set = grid.atoms(set);
    const BoxIndex index(set);
    for (int i = 0; i < 20; ++i) {
      const Row query = grid.random_box(random, 1 + i, 0.15);
      const Grid::Atoms in_query = grid.atoms(paving_of(grid.axes(), {query}));
      const Row inside = hull_of_atoms(grid, in_query, [&](std::size_t j) { return in_set[j]; });
      const Row outside = hull_of_atoms(grid, in_query, [&](std::size_t j) { return !in_set[j]; });

      Row narrowed = query;
      REQUIRE(index.hull_inside(narrowed) == !inside.empty());
      REQUIRE(narrowed == (inside.empty() ? query : inside));

      narrowed = query;
      REQUIRE(index.hull_outside(narrowed) == !outside.empty());
      REQUIRE(row_holds(query, narrowed));
      if (!outside.empty()) {
        REQUIRE(row_holds(narrowed, outside));
        const auto met =
            std::ranges::count_if(rows, [&](const Row& row) { return rows_meet(row, query); });
        if (met <= 4) REQUIRE(narrowed == outside);
      }

      const std::size_t overlapping =
          std::ranges::count_if(rows, [&](const Row& row) { return interiors_meet(row, query); });
      REQUIRE(index.count_overlapping(query, rows.size()) == overlapping);
      REQUIRE(index.count_overlapping(query, 2) == std::min<std::size_t>(overlapping, 2));
    }
  });
}

TEST_CASE("an index sees a gap of one double among ten thousand boxes") {
  std::vector<Row> rows;
  for (double x = 0; x < 100; ++x) {
    for (double y = 0; y < 100; ++y) rows.push_back({{x, x + 1}, {y, y + 1}});
  }
  Row query{{0, 100}, {0.5, 100}};
  CHECK_FALSE(BoxIndex(paving_of(first_axes(2), rows)).hull_outside(query));
  rows[3717][0].lo = next_up(37);
  REQUIRE(BoxIndex(paving_of(first_axes(2), rows)).hull_outside(query));
  CHECK(row_holds(query, {{37, next_up(37)}, {17, 18}}));
}

TEST_CASE("an index of the empty set takes queries of any dimension") {
  const BoxIndex index{Subpaving()};
  Row query{{0, 1}, {2, 2}};
  CHECK_FALSE(index.hull_inside(query));
  CHECK(index.hull_outside(query));
  CHECK(query == Row{{0, 1}, {2, 2}});
  CHECK(index.count_overlapping(query, 5) == 0);
}

}  // namespace
}  // namespace pav::testing
