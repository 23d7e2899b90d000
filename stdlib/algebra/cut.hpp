// Where to cut a cell that holds too many boxes.
#pragma once

#include <optional>
#include <span>

#include "stdlib/algebra/box_list.hpp"

namespace pav::algebra {

// Some boxes of a list. Each overlaps the cell in question.
struct Selection {
  const BoxList& boxes;
  std::span<const BoxId> ids;
};

// A plane through the interior of the cell, on a face of some box.
struct Cut {
  std::size_t axis = 0;
  double at = 0;
  // Whether it puts most boxes wholly on one side or the other.
  bool separates = false;
};

// Judged on a sample. There is none if each box of the sample covers the cell.
std::optional<Cut> balanced_cut(const Interval* cell, Selection a, Selection b);

// The face that is deepest in the cell, of the box that covers most of the cell.
std::optional<Cut> pivot_cut(const Interval* cell, Selection a, Selection b);

}  // namespace pav::algebra
