#include "stdlib/files/occupancy.hpp"

#include <doctest/doctest.h>

#include <random>

#include "stdlib/base/error.hpp"
#include "tests/unit/files/samples.hpp"

namespace pav {
namespace {

enum Kind { kFree, kNone, kUnknown, kOccupied };

// A piece of an axis: the inside of a cell, or the doubles round the edge between two.
struct Piece {
  Interval side;
  std::array<int, 2> cells;
};

Number hundredths(int count) { return *Number::parse(std::to_string(count) + "e-2"); }

std::vector<Piece> pieces_of(int origin, int step, int cells) {
  std::vector<Piece> pieces;
  for (int i = 0; i <= cells; ++i) {
    const Interval edge = hundredths(origin + i * step).enclosure();
    if (!edge.is_point()) pieces.push_back({edge, {i - 1, i}});
    if (i < cells) pieces.push_back({{edge.hi, hundredths(origin + (i + 1) * step).lo()}, {i, i}});
  }
  return pieces;
}

std::vector<Kind> holders_of(const Occupancy& map, Interval x, Interval y) {
  std::vector<Kind> holders;
  for (const auto& part : {std::pair(kFree, map.free), std::pair(kUnknown, map.unknown),
                           std::pair(kOccupied, map.occupied)}) {
    part.second.for_each([&](std::span<const Interval> sides) {
      if (sides[0].contains(x) && sides[1].contains(y)) holders.push_back(part.first);
    });
  }
  return holders;
}

TEST_CASE("each piece of a map is in one box, of the worst kind of cell that it may touch") {
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const auto below = [&](int end) { return static_cast<int>(random() % end); };
    const int width = 1 + below(7), height = 1 + below(7);
    const int left = below(400) - 200, bottom = below(400) - 200;
    const int step = std::array{5, 10, 25, 3}[trial % 4];
    Bitmap bitmap;
    bitmap.width = width;
    bitmap.height = height;
    bitmap.allocate();
    for (std::uint8_t& grey : bitmap.bytes) grey = std::array{254, 254, 254, 205, 0}[below(5)];
    const auto range = [&](int origin, int cells) {
      return Number::between(hundredths(origin), hundredths(origin + cells * step));
    };
    const Occupancy map = occupancy_of(
        bitmap, {axes_of({"x", "y"}), {range(left, width), range(bottom, height)}}, {});
    const auto kind_at = [&](int column, int row) {
      if (column < 0 || column >= width || row < 0 || row >= height) return kNone;
      const int grey = bitmap.bytes[(height - 1 - row) * width + column];
      return grey == 0 ? kOccupied : grey == 205 ? kUnknown : kFree;
    };
    for (const auto& [x, columns] : pieces_of(left, step, width)) {
      for (const auto& [y, rows] : pieces_of(bottom, step, height)) {
        const Kind worst = std::max({kind_at(columns[0], rows[0]), kind_at(columns[0], rows[1]),
                                     kind_at(columns[1], rows[0]), kind_at(columns[1], rows[1])});
        INFO("trial ", trial);
        REQUIRE(holders_of(map, x, y) == std::vector(worst == kNone ? 0 : 1, worst));
      }
    }
  }
}

TEST_CASE("a threshold is compared exactly, and a range must have room for its cells") {
  const Bitmap bitmap = read_bitmap("P2 4 1 1000 349 350 804 805");
  const auto laid_on = [&](const Number& range) {
    return occupancy_of(bitmap, {axes_of({"x", "y"}), {range, Number::spanning({0, 1})}}, {});
  };
  const Occupancy map = laid_on(Number::spanning({0, 4}));
  CHECK(holders_of(map, {0, 1}, {0, 1}) == std::vector{kOccupied});
  CHECK(holders_of(map, {1, 3}, {0, 1}) == std::vector{kUnknown});
  CHECK(holders_of(map, {3, 4}, {0, 1}) == std::vector{kFree});
  for (const Interval range :
       {Interval{0, kInfinity}, Interval{-kInfinity, 0}, Interval{1, 1}, Interval{1, next_up(1)}}) {
    CHECK_THROWS_WITH(laid_on(Number::spanning(range)), doctest::Contains("cannot be cut into 4"));
  }
}

}  // namespace
}  // namespace pav
