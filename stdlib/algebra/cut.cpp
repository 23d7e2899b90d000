#include "stdlib/algebra/cut.hpp"

#include <array>
#include <cmath>

namespace pav::algebra {
namespace {

constexpr std::size_t kLargestSample = 128;
using Sample = std::span<const Interval* const>;

bool is_within(Interval side, double x) { return side.lo < x && x < side.hi; }

// A rough measure, finite so that unbounded sides can be compared.
double length(Interval side) { return std::min(side.hi - side.lo, 1e30); }

// The plane that best parts the sample. Pavings have planes that cross no box, and in high
// dimension, where crossing costs most, it pays to try more of them.
std::optional<Cut> separating_cut(const Interval* cell, std::size_t dimension, Sample sample) {
  const std::size_t count = sample.size();
  const std::size_t step = dimension > 3 || count <= 4 ? 1 : dimension == 3 ? 2 : 2 + count / 6;
  std::optional<Cut> best;
  float best_score = 0;
  std::array<Interval, kLargestSample> sides;
  for (std::size_t axis = 0; axis < dimension; ++axis) {
    for (std::size_t i = 0; i < count; ++i) sides[i] = sample[i][axis];
    for (std::size_t i = step / 2; i < count; i += step) {
      const double at = cell[axis].lo < sides[i].lo ? sides[i].lo : sides[i].hi;
      if (!is_within(cell[axis], at)) continue;
      int below = 0;
      int above = 0;
      for (std::size_t j = 0; j < count; ++j) {
        below += static_cast<int>(sides[j].hi <= at);
        above += static_cast<int>(sides[j].lo >= at);
      }
      const int crossed = static_cast<int>(count) - below - above;
      const float score = static_cast<float>(below * above) / static_cast<float>(1 + crossed);
      if (score > best_score) {
        best_score = score;
        best = Cut{axis, at, 3 * crossed < static_cast<int>(count)};
      }
    }
  }
  return best;
}

// For boxes that no plane parts: the median face, on the axis with the most faces in the cell.
std::optional<Cut> median_cut(const Interval* cell, std::size_t dimension, Sample sample) {
  std::optional<Cut> best;
  std::size_t most = 0;
  std::array<double, 2 * kLargestSample> faces;
  for (std::size_t axis = 0; axis < dimension; ++axis) {
    std::size_t count = 0;
    for (const Interval* box : sample) {
      for (const double at : {box[axis].lo, box[axis].hi}) {
        if (is_within(cell[axis], at)) faces[count++] = at;
      }
    }
    if (count <= most) continue;
    most = count;
    std::nth_element(faces.begin(), faces.begin() + count / 2, faces.begin() + count);
    best = Cut{axis, faces[count / 2]};
  }
  return best;
}

}  // namespace

std::optional<Cut> balanced_cut(const Interval* cell, Selection a, Selection b) {
  const std::size_t dimension = a.boxes.dimension();
  const std::size_t total = a.ids.size() + b.ids.size();
  const auto root = static_cast<std::size_t>(std::sqrt(static_cast<float>(total)));
  const std::size_t count = std::min({total, (dimension > 3 ? 3 : 1) * root + 4, kLargestSample});
  std::array<const Interval*, kLargestSample> sample;
  const std::size_t stride = total / count;
  for (std::size_t i = 0; i < count; ++i) {
    // The jitter keeps the sample from falling in step with a grid.
    const std::size_t at = i * total / count + ((i * 0x9E3779B9U & 0xFFFF) * stride >> 16);
    sample[i] = at < a.ids.size() ? a.boxes[a.ids[at]] : b.boxes[b.ids[at - a.ids.size()]];
  }
  const std::optional<Cut> cut = separating_cut(cell, dimension, {sample.data(), count});
  return cut ? cut : median_cut(cell, dimension, {sample.data(), count});
}

std::optional<Cut> pivot_cut(const Interval* cell, Selection a, Selection b) {
  const std::size_t dimension = a.boxes.dimension();
  const Interval* pivot = nullptr;
  double largest = -1;
  for (const Selection& selection : {a, b}) {
    for (const BoxId id : selection.ids) {
      const Interval* box = selection.boxes[id];
      double size = 1;
      for (std::size_t k = 0; k < dimension; ++k) size *= length(clipped(box[k], cell[k]));
      if (size > largest && !holds(box, cell, dimension)) {
        largest = size;
        pivot = box;
      }
    }
  }
  std::optional<Cut> best;
  double deepest = 0;
  for (std::size_t k = 0; pivot != nullptr && k < dimension; ++k) {
    for (const Interval rest :
         {Interval{cell[k].lo, pivot[k].lo}, Interval{pivot[k].hi, cell[k].hi}}) {
      if (rest.lo >= rest.hi) continue;
      const double depth = length(rest) / length(cell[k]);
      if (best && !(depth > deepest)) continue;
      deepest = depth;
      best = Cut{k, rest.lo == cell[k].lo ? rest.hi : rest.lo};
    }
  }
  return best;
}

}  // namespace pav::algebra
