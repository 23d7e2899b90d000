// The short cuts for boxes that are listed in a coherent order.
#include <doctest/doctest.h>

#include <algorithm>
#include <numeric>

#include "stdlib/algebra/algebra.hpp"
#include "stdlib/algebra/tasks.hpp"
#include "stdlib/base/memory.hpp"
#include "stdlib/interval/simd.hpp"
#include "tests/unit/algebra/pavings.hpp"

namespace pav::testing {
namespace {

// The cells of a grid, a row after another, `pitch` apart.
std::vector<Row> cells(int columns, int rows, double pitch) {
  std::vector<Row> result;
  for (int i = 0; i < columns * rows; ++i) {
    const double x = pitch * (i % columns);
    const double y = pitch * std::floor(1.0 * i / columns);
    result.push_back({{x, x + 1}, {y, y + 1}});
  }
  return result;
}

// In slices of random lengths, so that runs are short and start at any lane.
Subpaving ragged(const std::vector<Row>& rows, std::mt19937& random) {
  const Subpaving whole = paving_of(first_axes(rows[0].size()), rows);
  Subpaving result(whole.axes());
  while (result.size() < whole.size()) result.append(whole.part(result.size(), 1 + random() % 90));
  return result;
}

std::size_t count_components(const std::vector<Row>& rows) {
  std::vector<std::size_t> order(rows.size());
  std::iota(order.begin(), order.end(), 0);
  std::size_t count = 0;
  for (auto next = order.begin(), reached = next; next != order.end(); ++next) {
    if (next == reached) ++reached, ++count;
    reached = std::partition(reached, order.end(), [&](std::size_t other) {
      return std::ranges::equal(rows[*next], rows[other], &Interval::meets);
    });
  }
  return count;
}

TEST_CASE("volume sees one overlap anywhere among disjoint boxes") {
  std::mt19937 random(1);
  for (const SimdLevel level : supported_simd_levels()) {
    set_simd_level(level);
    for (int trial = 0; trial < 30; ++trial) {
      const int columns = 1 + static_cast<int>(random() % 150);
      std::vector<Row> rows = cells(columns, 1 + static_cast<int>(random() % 150), 1);
      const Interval area = Interval::point(static_cast<double>(rows.size()));
      CHECK(volume(ragged(rows, random)) == area);
      Row extra = rows[random() % rows.size()];
      extra[0].lo += 0.75;
      if (trial % 5 == 0) extra[1].hi = extra[1].lo += 0.5;
      rows.insert(rows.begin() + static_cast<std::ptrdiff_t>(random() % rows.size()), extra);
      CHECK(volume(ragged(rows, random)) == area);
    }
  }
}

TEST_CASE("volume does not depend on the order of its tasks") {
  const Paved ball = paved_ball(2, 0, 30'000);
  const Subpaving all = ball.boundary | ball.outside | ball.inside;
  const Interval forwards = volume(all);
  algebra::task_runner = [](std::size_t count, const algebra::IndexedTask& task) {
    while (count > 0) task(--count);
  };
  CHECK(volume(all) == forwards);
  algebra::task_runner = nullptr;
  CHECK(forwards.contains(20));
}

TEST_CASE("components agree with a test of all pairs") {
  std::mt19937 random(2);
  for (const SimdLevel level : supported_simd_levels()) {
    set_simd_level(level);
    for (int trial = 0; trial < 12; ++trial) {
      std::vector<Row> rows = trial % 2 == 0 ? cells(40, 30, trial % 4 == 0 ? 1 : 0.5)
                                             : rows_of(shattered_cube(3, 1200, 0, trial));
      std::erase_if(rows, [&](const Row&) { return static_cast<int>(random() % 14) < trial + 1; });
      if (trial % 5 == 4) std::ranges::shuffle(rows, random);
      const std::vector<Subpaving> parts = components(ragged(rows, random));
      CHECK(parts.size() == count_components(rows));
      for (const Subpaving& part : parts) CHECK(count_components(rows_of(part)) == 1);
    }
  }
}

TEST_CASE("sets that share storage are still compared by their points") {
  const Subpaving all = paving_of(first_axes(2), cells(100, 100, 2));
  const Subpaving holed = all.part(0, 5050) | all.part(5051, all.size());
  CHECK(is_subset(holed, all));
  CHECK(!is_subset(all, holed));
  CHECK(same_set(all, holed | all.part(5050, 1)));
}

TEST_CASE("the storage of a released set goes back to the system") {
  constexpr std::size_t kMegabyte = 1 << 20;
  const std::size_t limit = memory_limit();
  const std::size_t before = memory_in_use();
  set_memory_limit(3 * before + 400 * kMegabyte);
  const Subpaving kept = paving_of(first_axes(2), cells(100, 100, 2));
  for (int round = 0; round < 2; ++round) {
    SubpavingBuilder builder(first_axes(1));
    const Row row{{0, 1}};
    while (builder.size() < (memory_limit() / 4) / sizeof(Interval)) builder.add(row);
    const std::size_t peak = memory_in_use();
    CHECK(volume(std::move(builder).finish().part(5, 9)) == Interval::point(1));
    CHECK(memory_in_use() + memory_limit() / 8 < peak);
  }
  CHECK(rows_of(kept) == cells(100, 100, 2));
  set_memory_limit(limit);
  clear_stop_requests();
}

}  // namespace
}  // namespace pav::testing
