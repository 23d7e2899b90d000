#pragma once

#include <memory>
#include <span>
#include <vector>

#include "stdlib/interval/interval.hpp"
#include "stdlib/interval/lanes.hpp"
#include "stdlib/subpaving/axes.hpp"

namespace pav {

struct Fringe;
using FringePtr = std::shared_ptr<const Fringe>;

// One box (or parallelepiped), never empty: an interval for each column of its axes.
struct Box {
  const Axes* axes = Axes::none();
  std::vector<Interval> sides;
  FringePtr fringe = nullptr;
};

// A view of boxes stored by column.
struct Block {
  const Axes* axes = Axes::none();
  Columns columns;
  std::size_t count = 0;

  Column operator[](std::size_t column) const { return columns[column]; }
  Column operator[](Variable variable) const { return columns[axes->find(variable)]; }
  LaneMask lanes() const { return LaneMask::first(count); }
  Block part(std::size_t first, std::size_t length) const {
    return {axes, columns.from_lane(first), length};
  }

  void read(std::size_t lane, std::span<Interval> sides) const {
    for (std::size_t i = 0; i < sides.size(); ++i) sides[i] = columns[i].get(lane);
  }
  void write(std::size_t lane, std::span<const Interval> sides) const {
    for (std::size_t i = 0; i < sides.size(); ++i) columns[i].set(lane, sides[i]);
  }
  Box box(std::size_t lane) const {
    Box result{axes, std::vector<Interval>(axes->column_count())};
    read(lane, result.sides);
    return result;
  }
};

// `box` with its sides in the order of `axes`. Throws an `Error` if they are other axes.
inline Box reordered(const Box& box, const Axes* axes) {
  if (box.axes == axes) return box;
  Box result{axes, {}, box.fringe};
  for (const std::size_t from : axes->positions_in(*box.axes)) {
    result.sides.push_back(box.sides[from]);
  }
  return result;
}

}  // namespace pav
