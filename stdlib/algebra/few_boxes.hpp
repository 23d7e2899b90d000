// Questions that are cheap to answer by brute force while the boxes are few. A `Cell` is an array
// of sides. Boxes that overlap a cell and each other do so inside it, so nothing needs clipping.
#pragma once

#include "stdlib/algebra/cut.hpp"

namespace pav::algebra {

inline constexpr std::size_t kFewBoxes = 40;

template <class Cell>
bool are_disjoint(Selection few, const Cell& cell) {
  const std::size_t dimension = cell.size();
  const Interval* rows = few.boxes[0];
  for (std::size_t i = 1; i < few.ids.size(); ++i) {
    const Interval* box = rows + few.ids[i] * dimension;
    bool any = false;
    for (std::size_t j = 0; j < i; ++j) {
      any |= interlock(box, rows + few.ids[j] * dimension, dimension);
    }
    if (any) return false;
  }
  return true;
}

// Calls `take(piece)` for the pieces of the cell outside the boxes. Stops, and returns false, when
// `take` does.
template <class Cell, class Take>
bool carve(Selection few, Cell cell, const Take& take) {
  const auto first = std::ranges::find_if(
      few.ids, [&](BoxId id) { return interlock(few.boxes[id], cell.data(), cell.size()); });
  if (first == few.ids.end()) return take(cell);
  const Selection rest{few.boxes, {first + 1, few.ids.end()}};
  bool going = true;
  peel(cell, few.boxes[*first], [&] { going = going && carve(rest, cell, take); });
  return going;
}

template <class Cell>
bool cover(Selection few, const Cell& cell) {
  return carve(few, cell, [](const Cell&) { return false; });
}

// Whether disjoint boxes cover the cell. The rounded volumes only spare the exact test.
template <class Cell>
bool tile(Selection few, const Cell& cell) {
  const auto size_in_cell = [&](const Interval* box) {
    double size = 1;
    for (std::size_t k = 0; k < cell.size(); ++k) {
      const Interval side = clipped(box[k], cell[k]);
      size *= side.hi - side.lo;
    }
    return size;
  };
  double sum = 0;
  for (const BoxId id : few.ids) sum += size_in_cell(few.boxes[id]);
  return !(sum < (1 - 1e-13) * size_in_cell(cell.data())) && cover(few, cell);
}

// Drops each box whose part in the cell lies in another, and says how many are left.
template <class Cell>
std::size_t drop_hidden(const BoxList& boxes, std::span<BoxId> ids, const Cell& cell) {
  std::size_t kept = 0;
  Cell part = cell;
  for (auto next = ids.begin(); next != ids.end();) {
    const BoxId id = *next++;
    for (std::size_t k = 0; k < cell.size(); ++k) part[k] = clipped(boxes[id][k], cell[k]);
    const auto hides = [&](BoxId other) { return holds(boxes[other], part.data(), cell.size()); };
    if (std::ranges::none_of(ids.first(kept), hides) && std::none_of(next, ids.end(), hides)) {
      ids[kept++] = id;
    }
  }
  return kept;
}

}  // namespace pav::algebra
