#include "stdlib/algebra/algebra.hpp"
#include "tests/unit/algebra/grid.hpp"

namespace pav::testing {
namespace {

bool form_a_box(const Row& a, const Row& b) {
  std::size_t different = 0;
  for (std::size_t k = 0; k < a.size(); ++k) different += a[k] == b[k] ? 0 : 1;
  return different <= 1 && rows_meet(a, b);
}

// No two boxes merge, and an atom with as many dimensions as a box that holds it is in no other
// box, unless that one is as flat and crosses it.
void check_normal_form(const Grid& grid, const Subpaving& result, const Grid::Atoms& expected) {
  REQUIRE(same_atoms(grid.atoms(result), expected));
  const std::vector<Row> rows = rows_of(result);
  const auto flat_sides = [](const Row& row) {
    return std::ranges::count_if(row, &Interval::is_point);
  };
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (!rows_meet(rows[i], rows[j])) continue;
      Row common = rows[i];
      std::ranges::transform(rows[i], rows[j], common.begin(), intersect);
      if (form_a_box(rows[i], rows[j])) FAIL("two boxes could merge");
      if (flat_sides(common) == std::max(flat_sides(rows[i]), flat_sides(rows[j]))) {
        FAIL("two boxes overlap");
      }
    }
  }
}

Subpaving with_axes_reversed(const Subpaving& boxes) {
  std::vector<Variable> variables = boxes.axes()->variables();
  std::ranges::reverse(variables);
  return reordered(boxes, Axes::of(variables));
}

TEST_CASE("each operation agrees with a grid, and is compact") {
  on_random_grids(1, 600, [](const Grid& grid, std::mt19937& random) {
    const Subpaving a = grid.random_set(random);
    const Subpaving b = with_axes_reversed(grid.random_set(random));
    const Grid::Atoms in_a = grid.atoms(a);
    const Grid::Atoms in_b = grid.atoms(b);
    const Grid::Atoms only_a = grid.closure([&](std::size_t i) { return in_a[i] && !in_b[i]; });
    check_normal_form(grid, normalize(a), in_a);
    check_normal_form(grid, intersection(a, b),
                      grid.closure([&](std::size_t i) { return in_a[i] && in_b[i]; }));
    check_normal_form(grid, difference(a, b), only_a);
    check_normal_form(grid, complement(a), grid.closure([&](std::size_t i) { return !in_a[i]; }));
    REQUIRE(is_subset(a, b) == (std::ranges::max(only_a) == 0));
    REQUIRE(same_set(a, b) == same_atoms(in_a, in_b));
  });
}

TEST_CASE("the set identities hold") {
  on_random_grids(2, 200, [](const Grid& grid, std::mt19937& random) {
    const Subpaving a = grid.random_set(random);
    const Subpaving b = grid.random_set(random);
    const Subpaving c = grid.random_set(random);
    const Subpaving both = intersection(a, b);
    REQUIRE(same_set(a, normalize(a)));
    REQUIRE(same_set(a, intersection(a, a)));
    REQUIRE(same_set(a, difference(a, b) | both));
    REQUIRE(same_set(both, intersection(b, a)));
    REQUIRE(same_set(intersection(both, c), intersection(a, intersection(b, c))));
    REQUIRE(same_set(intersection(a, b | c), both | intersection(a, c)));
    REQUIRE(same_set(difference(a | b, c), difference(a, c) | difference(b, c)));
    REQUIRE(same_set(complement(both), complement(a) | complement(b)));
    REQUIRE(same_set(complement(a), complement(complement(complement(a)))));
    REQUIRE(is_subset(both, a));
    REQUIRE(is_subset(complement(complement(a)), a));
    REQUIRE(difference(a, a | b).empty());
  });
}

TEST_CASE("volume encloses the sum over the atoms") {
  on_random_grids(3, 400, [](const Grid& grid, std::mt19937& random) {
    Subpaving a = grid.random_set(random);
    const bool whole_numbers = grid.box_of(0)[0].hi == -1;
    if (whole_numbers && random() % 4 != 0) {
      std::vector<Row> rows = rows_of(a);
      std::erase_if(
          rows, [](const Row& row) { return !std::ranges::all_of(row, &Interval::is_bounded); });
      a = paving_of(a.axes(), rows);
    }
    const Grid::Atoms atoms = grid.atoms(a);
    long double expected = 0;
    for (std::size_t i = 0; i < atoms.size(); ++i) {
      const Row box = grid.box_of(i);
      if (atoms[i] == 0 || std::ranges::any_of(box, &Interval::is_point)) continue;
      long double size = 1;
      for (const Interval side : box) size *= static_cast<long double>(side.hi) - side.lo;
      expected += size;
    }
    const Interval found = volume(a);
    REQUIRE(found.lo <= expected);
    REQUIRE(expected <= found.hi);
    if (std::isinf(expected)) {
      REQUIRE(found == Interval{kLargest, kInfinity});
    } else if (whole_numbers) {
      REQUIRE(found.is_point());
    }
  });
}

TEST_CASE("components and touching agree with all pairs") {
  on_random_grids(4, 400, [](const Grid& grid, std::mt19937& random) {
    const Subpaving a = grid.random_set(random);
    const Subpaving b = grid.random_set(random);
    const std::vector<Row> rows = rows_of(a);
    const std::vector<Row> others = rows_of(b);
    std::vector<Row> touched;
    std::ranges::copy_if(rows, std::back_inserter(touched), [&](const Row& row) {
      return std::ranges::any_of(others, [&](const Row& other) { return rows_meet(row, other); });
    });
    REQUIRE(rows_of(touching(a, with_axes_reversed(b))) == touched);

    std::vector<std::vector<Row>> expected;
    std::vector<bool> seen(rows.size());
    for (std::size_t seed = 0; seed < rows.size(); ++seed) {
      if (seen[seed]) continue;
      seen[seed] = true;
      std::vector<std::size_t> part{seed};
      for (std::size_t next = 0; next < part.size(); ++next) {
        for (std::size_t i = 0; i < rows.size(); ++i) {
          if (seen[i] || !rows_meet(rows[i], rows[part[next]])) continue;
          seen[i] = true;
          part.push_back(i);
        }
      }
      std::ranges::sort(part);
      expected.emplace_back();
      for (const std::size_t i : part) expected.back().push_back(rows[i]);
    }
    std::vector<std::vector<Row>> found;
    for (const Subpaving& part : components(a)) found.push_back(rows_of(part));
    REQUIRE(found == expected);
  });
}

}  // namespace
}  // namespace pav::testing
