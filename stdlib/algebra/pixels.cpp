#include "stdlib/algebra/pixels.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "stdlib/algebra/box_list.hpp"
#include "stdlib/base/error.hpp"
#include "stdlib/base/memory.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/subpaving/measures.hpp"

namespace pav {
namespace {

// The cells of one axis. They are whatever lies between its planes, so rounding does no harm.
class PixelAxis {
 public:
  PixelAxis(Interval side, std::size_t parts, bool is_integer) : planes_{side.lo} {
    for (std::size_t i = 1; i < parts; ++i) {
      const double share = static_cast<double>(i) / static_cast<double>(parts);
      const double exact = side.lo * (1 - share) + side.hi * share;
      const double plane = is_integer ? std::round(exact) : exact;
      if (planes_.back() < plane && plane < side.hi) planes_.push_back(plane);
    }
    planes_.push_back(side.hi);
    cells_per_unit_ = static_cast<double>(size()) / (side.hi - side.lo);
  }

  struct Cells {
    std::size_t first = 0;
    std::size_t end = 0;
    bool operator==(const Cells&) const = default;
  };

  std::size_t size() const { return planes_.size() - 1; }
  Interval side_of(Cells cells) const { return {planes_[cells.first], planes_[cells.end]}; }

  // Touching counts.
  Cells meeting(Interval side) const {
    const std::size_t first = cell_of(side.lo);
    return {first > 0 && planes_[first] == side.lo ? first - 1 : first, cell_of(side.hi) + 1};
  }

 private:
  // The last that holds `x`.
  std::size_t cell_of(double x) const {
    const double guess = (x - planes_[0]) * cells_per_unit_;
    std::size_t cell = guess < static_cast<double>(size()) ? static_cast<std::size_t>(guess) : 0;
    if (x >= planes_[size() - 1]) return size() - 1;
    while (planes_[cell] > x) --cell;
    while (planes_[cell + 1] <= x) ++cell;
    return cell;
  }

  std::vector<double> planes_;
  double cells_per_unit_ = 0;
};

// Rows of bits run along the last axis.
class PixelGrid {
 public:
  PixelGrid(const Box& bounds, std::size_t parts) : cells_(bounds.sides.size()) {
    double rows = 1;
    require_memory(static_cast<double>(parts) * sizeof(double) * cells_.size(), "this grid");
    for (std::size_t k = 0; k < cells_.size(); ++k) {
      if (k > 0) rows *= static_cast<double>(axes_.back().size());
      axes_.emplace_back(bounds.sides[k], parts, bounds.axes->variables()[k].is_integer());
    }
    words_in_row_ = axes_.back().size() / kBits + 1;
    require_memory(rows * static_cast<double>(words_in_row_ * sizeof(Word)), "this grid");
    words_.resize(static_cast<std::size_t>(rows) * words_in_row_);
  }

  void mark(std::span<const Interval> box) {
    poll_abort();
    for (std::size_t k = 0; k < axes_.size(); ++k) cells_[k] = axes_[k].meeting(box[k]);
    mark_from(0, 0);
  }

  // A run of bits grows across the rows of its layer for as long as they repeat it.
  Pixels sort(const Axes* axes) const {
    std::array builders{SubpavingBuilder(axes), SubpavingBuilder(axes)};
    const std::size_t last = axes_.size() - 1, rows = last > 0 ? axes_[last - 1].size() : 1;
    std::vector<Interval> box(axes_.size());
    std::vector<Run> open, next;
    for (std::size_t layer = 0; layer * rows * words_in_row_ < words_.size(); ++layer) {
      poll_abort();
      for (std::size_t k = last, rest = layer; k-- > 1; rest /= axes_[k - 1].size()) {
        const std::size_t cell = rest % axes_[k - 1].size();
        box[k - 1] = axes_[k - 1].side_of({cell, cell + 1});
      }
      for (std::size_t row = 0; row <= rows; ++row, open.swap(next)) {
        next.clear();
        if (row < rows) find_runs(&words_[(layer * rows + row) * words_in_row_], row, next);
        auto same = next.begin();
        for (const Run& run : open) {
          while (same != next.end() && same->cells.first < run.cells.first) ++same;
          if (same != next.end() && same->cells == run.cells && same->is_met == run.is_met) {
            same->first_row = run.first_row;
            continue;
          }
          if (last > 0) box[last - 1] = axes_[last - 1].side_of({run.first_row, row});
          box[last] = axes_[last].side_of(run.cells);
          builders[run.is_met ? 1 : 0].add(box);
        }
      }
    }
    return {std::move(builders[0]).finish(), std::move(builders[1]).finish()};
  }

 private:
  using Word = std::uint64_t;
  static constexpr std::size_t kBits = 64;

  struct Run {
    PixelAxis::Cells cells;
    std::size_t first_row;
    bool is_met;
  };

  // `outer` numbers the cell on the axes before this one.
  void mark_from(std::size_t axis, std::size_t outer) {
    const auto [first, end] = cells_[axis];
    if (axis + 1 < axes_.size()) {
      for (std::size_t cell = first; cell < end; ++cell)
        mark_from(axis + 1, outer * axes_[axis].size() + cell);
      return;
    }
    for (std::size_t bit = first; bit < end; bit += kBits - bit % kBits) {
      const std::size_t count = std::min(end - bit, kBits);
      words_[outer * words_in_row_ + bit / kBits] |= ~Word{0} >> (kBits - count) << bit % kBits;
    }
  }

  void find_runs(const Word* words, std::size_t row, std::vector<Run>& runs) const {
    const std::size_t size = axes_.back().size();
    bool is_met = (words[0] & 1) != 0;
    for (std::size_t first = 0, end = 0; first < size; first = end, is_met = !is_met) {
      Word others = 0;
      while (others == 0 && end < size) {
        others = (is_met ? ~words[end / kBits] : words[end / kBits]) >> end % kBits;
        end += others == 0 ? kBits - end % kBits : std::countr_zero(others);
      }
      runs.push_back({{first, std::min(end, size)}, row, is_met});
    }
  }

  std::vector<PixelAxis> axes_;
  std::vector<PixelAxis::Cells> cells_;  // of the box that is being marked
  std::size_t words_in_row_ = 0;
  std::vector<Word> words_;
};

}  // namespace

Pixels pixelate(const Subpaving& set, std::size_t parts) {
  const Axes* axes = algebra::box_axes(set);
  const std::optional<Box> bounds = hull(set);
  if (!bounds || axes->dimension() == 0) return {Subpaving(axes), set};
  if (!std::ranges::all_of(bounds->sides, &Interval::is_bounded))
    throw Error("an unbounded set cannot be covered by a grid");
  PixelGrid grid(*bounds, parts);
  set.for_each([&](std::span<const Interval> box) { grid.mark(box); });
  return grid.sort(axes);
}

}  // namespace pav
