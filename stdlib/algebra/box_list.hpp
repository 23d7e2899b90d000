// Boxes stored by row, which is how set algebra reads them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "stdlib/subpaving/subpaving.hpp"

namespace pav::algebra {

using BoxId = std::uint32_t;
inline constexpr BoxId kNoBox = static_cast<BoxId>(-1);

// Tests on rows of `n` sides. Their outcomes are hard to predict, so they do not branch.

inline bool meet(const Interval* a, const Interval* b, std::size_t n) {
  bool all = true;
  for (std::size_t k = 0; k < n; ++k) {
    all &= std::max(a[k].lo, b[k].lo) <= std::min(a[k].hi, b[k].hi);
  }
  return all;
}

// Whether the interiors meet.
inline bool overlap(const Interval* a, const Interval* b, std::size_t n) {
  bool all = true;
  for (std::size_t k = 0; k < n; ++k) {
    all &= std::max(a[k].lo, b[k].lo) < std::min(a[k].hi, b[k].hi);
  }
  return all;
}

// Whether `cutter` takes from `box` a part that has as many dimensions as `box` has.
inline bool bites(const Interval* cutter, const Interval* box, std::size_t n) {
  bool all = true;
  for (std::size_t k = 0; k < n; ++k) {
    const double lo = std::max(cutter[k].lo, box[k].lo);
    const double hi = std::min(cutter[k].hi, box[k].hi);
    all &= box[k].is_point() ? lo <= hi : lo < hi;
  }
  return all;
}

inline bool holds(const Interval* outer, const Interval* inner, std::size_t n) {
  bool all = true;
  for (std::size_t k = 0; k < n; ++k) {
    all &= outer[k].lo <= inner[k].lo;
    all &= inner[k].hi <= outer[k].hi;
  }
  return all;
}

inline bool is_flat(const Interval* box, std::size_t n) { return !overlap(box, box, n); }

// The identity of `joined`.
inline constexpr Interval kNothing{kInfinity, -kInfinity};

// Intersection and hull, with no care for the empty interval.
inline Interval clipped(Interval a, Interval b) {
  return {std::max(a.lo, b.lo), std::min(a.hi, b.hi)};
}
inline Interval joined(Interval a, Interval b) {
  return {std::min(a.lo, b.lo), std::max(a.hi, b.hi)};
}

class BoxList {
 public:
  explicit BoxList(std::size_t dimension) : dimension_(dimension) {}

  // The boxes with their sides in the order of `axes`, which must match their own.
  BoxList(const Subpaving& boxes, const Axes* axes);

  std::size_t dimension() const { return dimension_; }
  BoxId size() const { return size_; }
  bool empty() const { return size_ == 0; }
  Interval* operator[](std::size_t box) { return sides_.data() + box * dimension_; }
  const Interval* operator[](std::size_t box) const { return sides_.data() + box * dimension_; }

  // Throws an `Error` at the memory limit.
  void reserve(std::size_t count);

  // A new last row, for the caller to fill.
  Interval* add() {
    if (size_ == capacity_) reserve(2 * std::size_t{size_} + 8);
    return (*this)[size_++];
  }
  void add(const Interval* box) { std::copy_n(box, dimension_, add()); }
  void append(const BoxList& other);
  void truncate(BoxId count) { size_ = count; }

  // Keeps, in order, the boxes whose position passes the test.
  template <class Test>
  void keep_if(Test test) {
    BoxId kept = 0;
    for (BoxId i = 0; i < size_; ++i) {
      if (!test(i)) continue;
      if (kept != i) std::copy_n((*this)[i], dimension_, (*this)[kept]);
      ++kept;
    }
    size_ = kept;
  }

  // Moves the flat boxes to a list of their own.
  BoxList take_flats();

  Subpaving to_subpaving(const Axes* axes) const;

 private:
  std::size_t dimension_;
  BoxId size_ = 0;
  BoxId capacity_ = 0;
  std::vector<Interval> sides_;
};

// The axes of `a`. Throws an `Error` if it holds parallelepipeds.
const Axes* box_axes(const Subpaving& a);

// The axes of a result. Throws an `Error` that names both lists unless they match.
const Axes* common_axes(const Subpaving& a, const Subpaving& b);

// Throws an `Error` unless a result of `count` boxes fits within the memory limit.
void require_boxes(double count, std::size_t dimension);

}  // namespace pav::algebra
