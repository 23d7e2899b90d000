#include <functional>

#include "stdlib/algebra/algebra.hpp"
#include "stdlib/subpaving/measures.hpp"
#include "tests/unit/algebra/grid.hpp"

namespace pav::testing {
namespace {

Subpaving plane(const std::vector<Row>& rows) { return paving_of(first_axes(2), rows); }

TEST_CASE("small results have the fewest boxes") {
  const Subpaving a = plane({{{0, 2}, {0, 2}}});
  const Subpaving b = plane({{{1, 3}, {1, 3}}});
  CHECK(normalize(a | b).size() == 3);
  CHECK(difference(a, b).size() == 2);
  CHECK(complement(a).size() == 4);
  CHECK(rows_of(complement(complement(a))) == rows_of(a));
  CHECK(rows_of(normalize(difference(a, b) | intersection(a, b))) == rows_of(a));
  const Subpaving pinwheel = plane(
      {{{0, 2}, {0, 1}}, {{2, 3}, {0, 2}}, {{1, 3}, {2, 3}}, {{0, 1}, {1, 3}}, {{1, 2}, {1, 2}}});
  CHECK(rows_of(normalize(pinwheel)) == std::vector<Row>{{{0, 3}, {0, 3}}});
  CHECK(rows_of(intersection(a, plane({{{2, 3}, {0, 1}}, {{2, 4}, {1, 5}}}))) ==
        std::vector<Row>{{{2, 2}, {0, 2}}});
}

TEST_CASE("a simple set has few boxes, however its operands were cut") {
  for (std::size_t dimension = 2; dimension <= 4; ++dimension) {
    const Subpaving hole = paving_of(first_axes(dimension), {Row(dimension, {0.3, 0.7})});
    CHECK(difference(shattered_cube(dimension, 1000, 0, 1), hole).size() <= 3 * dimension);
  }
}

TEST_CASE("the parts of a paving make up its domain, and keep their volume") {
  for (std::size_t dimension = 2; dimension <= 6; ++dimension) {
    const Paved ball = paved_ball(dimension, 0, 3000);
    const Subpaving kept = ball.inside | ball.boundary;
    CHECK(normalize(kept | ball.outside).size() == 1);
    CHECK(normalize(shattered_cube(dimension, 3000, 0, 1)).size() == 1);
    CHECK(normalize(kept).size() < kept.size());
    CHECK(normalize(shattered_cube(dimension, 3000, 0.2, 1)).size() == 3000);
    CHECK(volume(kept | ball.boundary).meets(volume_sum(kept)));
    CHECK(volume(kept).width() < 1e-10);
    CHECK(components(kept).size() == 1);
  }
}

TEST_CASE("large sets obey the identities") {
  for (std::size_t dimension = 2; dimension <= 4; ++dimension) {
    const Subpaving a = folded_image(dimension, 8000 >> dimension, 1.5, 1);
    const Subpaving b = paved_ball(dimension, 1, 2000).inside;
    const Subpaving both = intersection(a, b);
    const Subpaving rest = difference(a, b);
    CHECK(same_set(a, both | rest));
    CHECK(volume(a).meets(volume_sum(both) + volume_sum(rest)));
    CHECK(volume(a | b).meets(volume_sum(b) + volume_sum(rest)));
  }
}

TEST_CASE("an operation repeated in a loop does not multiply boxes") {
  for (std::size_t dimension = 2; dimension <= 4; ++dimension) {
    const Paved ball = paved_ball(dimension, 0, 500);
    const Subpaving start = ball.inside | ball.boundary;
    const Paved shifted = paved_ball(dimension, 1, 500);
    const Subpaving b = shifted.inside | shifted.boundary;
    const std::vector<std::function<Subpaving(const Subpaving&)>> steps{
        [](const Subpaving& a) { return normalize(a | a); },
        [](const Subpaving& a) { return intersection(a, a); },
        [](const Subpaving& a) { return complement(complement(a)); },
        [&](const Subpaving& a) { return normalize(a | b); },
        [&](const Subpaving& a) { return intersection(a, b); },
        [&](const Subpaving& a) { return difference(a, b); },
        [&](const Subpaving& a) { return normalize(difference(a, b) | intersection(a, b)); }};
    for (std::size_t i = 0; i < steps.size(); ++i) {
      INFO("dimension ", dimension, ", step ", i);
      const Subpaving first = steps[i](start);
      Subpaving last = first;
      for (int round = 0; round < 12; ++round) last = steps[i](last);
      CHECK(same_set(first, last));
      CHECK(last.size() <= first.size() + first.size() / 4);
    }
  }
}

TEST_CASE("a set that is cut by many pavings and joined again keeps few boxes") {
  for (std::size_t dimension = 2; dimension <= 4; ++dimension) {
    const Paved ball = paved_ball(dimension, 0, 1500);
    const Subpaving start = ball.inside | ball.boundary;
    Subpaving set = start;
    for (int round = 1; round <= 8; ++round) {
      const Paved cutter = paved_ball(dimension, 0.17 * round, 1500);
      const Subpaving b = cutter.inside | cutter.boundary;
      set = normalize(difference(set, b) | intersection(set, b));
      CHECK(set.size() < 2 * start.size());
    }
    CHECK(same_set(set, start));
  }
}

}  // namespace
}  // namespace pav::testing
