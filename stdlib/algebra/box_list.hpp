// Boxes stored by row, which is how set algebra reads them.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "stdlib/subpaving/subpaving.hpp"

namespace pav::algebra {

using BoxId = std::uint32_t;
inline constexpr BoxId kNoBox = static_cast<BoxId>(-1);

// A side as (-lo, hi), so that one comparison or maximum serves both bounds.
using Bounds = double __attribute__((vector_size(16)));
using BoundTests = std::int64_t __attribute__((vector_size(16)));

inline Bounds outward(const Interval& side) {
  BoundTests bits;
  std::memcpy(&bits, &side, sizeof bits);
  return std::bit_cast<Bounds>(bits ^ BoundTests{INT64_MIN, 0});
}

// (-hi, lo), which another side must pass on both counts to reach into this one.
inline Bounds inward(const Interval& side) { return outward({side.hi, side.lo}); }

inline bool both(BoundTests tests) {
#if defined(__SSE2__)
  return __builtin_ia32_movmskpd(std::bit_cast<Bounds>(tests)) == 3;
#else
  return (tests[0] & tests[1]) != 0;
#endif
}

// Tests on rows of `n` sides. Their outcomes are hard to predict, so they do not branch.

inline bool meet(const Interval* a, const Interval* b, std::size_t n) {
  BoundTests all{-1, -1};
  for (std::size_t k = 0; k < n; ++k) all &= outward(a[k]) >= inward(b[k]);
  return both(all);
}

// Whether the interiors meet, of two boxes that are not flat.
inline bool interlock(const Interval* a, const Interval* b, std::size_t n) {
  BoundTests all{-1, -1};
  for (std::size_t k = 0; k < n; ++k) all &= outward(a[k]) > inward(b[k]);
  return both(all);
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
  BoundTests all{-1, -1};
  for (std::size_t k = 0; k < n; ++k) all &= outward(outer[k]) >= outward(inner[k]);
  return both(all);
}

inline bool is_flat(const Interval* box, std::size_t n) { return !interlock(box, box, n); }

// The identity of `joined`.
inline constexpr Interval kNothing{kInfinity, -kInfinity};

// Intersection and hull, with no care for the empty interval.
inline Interval clipped(Interval a, Interval b) {
  return {std::max(a.lo, b.lo), std::min(a.hi, b.hi)};
}
inline Interval joined(Interval a, Interval b) {
  return {std::min(a.lo, b.lo), std::max(a.hi, b.hi)};
}

// Makes `box` each of the boxes that make it up outside `hole` in turn, and calls `visit()`.
// It ends as its intersection with the hole, which must bite it.
template <class Sides, class Visit>
void peel(Sides& box, const Interval* hole, Visit visit) {
  for (std::size_t k = 0; k < box.size(); ++k) {
    const Interval side = box[k];
    for (const Interval rest : {Interval{side.lo, hole[k].lo}, Interval{hole[k].hi, side.hi}}) {
      box[k] = rest;
      if (rest.lo < rest.hi) visit();
    }
    box[k] = clipped(side, hole[k]);
  }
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

  BoxList flats() const;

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
