#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace pav {

// Counts the blocks of cells that cover each cell of a grid. A block changes only its corners, and
// running sums spread that at the end, so its cost does not depend on its size.
class Coverage {
 public:
  using Cell = std::array<int, 3>;

  // The depth of a flat grid is 1.
  explicit Coverage(Cell size)
      : size_(size), counts_(static_cast<std::size_t>(size[0]) * size[1] * size[2]) {}

  // The cells from `first` up to, and not including, `end`. The grid must hold `first`.
  void add(Cell first, Cell end, int weight = 1) {
    for (const int z : {first[2], end[2]}) {
      for (const int y : {first[1], end[1]}) {
        if (z < size_[2] && y < size_[1]) {
          int* const row = &counts_[(static_cast<std::size_t>(z) * size_[1] + y) * size_[0]];
          row[first[0]] += weight;
          if (end[0] < size_[0]) row[end[0]] -= weight;
        }
        weight = -weight;
      }
      weight = -weight;
    }
  }

  // The count of each cell, with the first axis running fastest.
  std::vector<int> finish() && {
    std::size_t stride = 1;
    for (const int length : size_) {
      const std::size_t span = stride * length;
      for (std::size_t start = 0; start < counts_.size(); start += span) {
        for (std::size_t i = start + stride; i < start + span; ++i)
          counts_[i] += counts_[i - stride];
      }
      stride = span;
    }
    return std::move(counts_);
  }

 private:
  Cell size_;
  std::vector<int> counts_;
};

}  // namespace pav
