// Exact tests on single boxes, each a row of `n` sides.
#pragma once

#include <algorithm>
#include <cstddef>

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

#include "stdlib/interval/interval.hpp"

namespace pav::algebra {

// A side as (-lo, hi), so that one instruction compares or widens both bounds.
#if defined(__SSE2__)
struct Bounds {
  __m128d lanes;
};
struct BoundTests {
  __m128d lanes = _mm_castsi128_pd(_mm_set1_epi32(-1));

  void operator&=(BoundTests other) { lanes = _mm_and_pd(lanes, other.lanes); }
  bool both() const { return _mm_movemask_pd(lanes) == 3; }
};
inline Bounds outward(const Interval& side) {
  return {_mm_xor_pd(_mm_set_pd(side.hi, side.lo), _mm_set_pd(0.0, -0.0))};
}
inline Interval side_of(Bounds bounds) { return {-bounds.lanes[0], bounds.lanes[1]}; }
inline Bounds widest(Bounds a, Bounds b) { return {_mm_max_pd(a.lanes, b.lanes)}; }
inline BoundTests operator>(Bounds a, Bounds b) { return {_mm_cmpgt_pd(a.lanes, b.lanes)}; }
inline BoundTests operator>=(Bounds a, Bounds b) { return {_mm_cmpge_pd(a.lanes, b.lanes)}; }
#else
struct Bounds {
  double neg_lo;
  double hi;
};
struct BoundTests {
  bool passed = true;

  void operator&=(BoundTests other) { passed &= other.passed; }
  bool both() const { return passed; }
};
inline Bounds outward(const Interval& side) { return {-side.lo, side.hi}; }
inline Interval side_of(Bounds bounds) { return {-bounds.neg_lo, bounds.hi}; }
inline Bounds widest(Bounds a, Bounds b) {
  return {std::max(a.neg_lo, b.neg_lo), std::max(a.hi, b.hi)};
}
inline BoundTests operator>(Bounds a, Bounds b) { return {a.neg_lo > b.neg_lo && a.hi > b.hi}; }
inline BoundTests operator>=(Bounds a, Bounds b) { return {a.neg_lo >= b.neg_lo && a.hi >= b.hi}; }
#endif

// (-hi, lo), which another side must pass on both counts to reach into this one.
inline Bounds inward(const Interval& side) { return outward({side.hi, side.lo}); }

// The outcomes of these are hard to predict, so they do not branch.

inline bool meet(const Interval* a, const Interval* b, std::size_t n) {
  BoundTests all;
  for (std::size_t k = 0; k < n; ++k) all &= outward(a[k]) >= inward(b[k]);
  return all.both();
}

// Whether the interiors meet, of two boxes that are not flat.
inline bool interlock(const Interval* a, const Interval* b, std::size_t n) {
  BoundTests all;
  for (std::size_t k = 0; k < n; ++k) all &= outward(a[k]) > inward(b[k]);
  return all.both();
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
  BoundTests all;
  for (std::size_t k = 0; k < n; ++k) all &= outward(outer[k]) >= outward(inner[k]);
  return all.both();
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

}  // namespace pav::algebra
