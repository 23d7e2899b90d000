// Narrows a box to either side of a closed wall: the edges of a polygon, or the triangles of a
// mesh.
//
// The facets that meet the box are clipped to it. No wall crosses the rest of the box, beyond their
// hull, and that rest has at most two connected parts; so one point decides each. A vertex is known
// by an enclosure. Moving it there sweeps no point off the enclosure of the wall, so such a point
// is judged exactly, against any one choice of vertices.
//
// All this needs a `RoundUpward` scope.
#pragma once

#include <array>
#include <optional>

#include "stdlib/algebra/rows.hpp"
#include "stdlib/interval/upward.hpp"

namespace pav::geometry {

// Up to this size, no product of three differences overflows.
inline constexpr double kLargestCoordinate = 1e75;

// The divisor is bounded, and does not hold 0.
inline Interval quotient(Interval a, Interval divisor) {
  if (divisor.hi < 0) a = -a, divisor = -divisor;
  return {-(-a.lo / (a.lo < 0 ? divisor.lo : divisor.hi)),
          a.hi / (a.hi > 0 ? divisor.lo : divisor.hi)};
}

// Narrows `x` and `y` to where `a (x - x0) + b (y - y0)` may be in `range`. False if nowhere.
inline bool narrow_to_strip(Interval& x, Interval x0, Interval a, Interval& y, Interval y0,
                            Interval b, Interval range) {
  using namespace upward;
  const Interval along_x = mul(a, sub(x, x0)), along_y = mul(b, sub(y, y0));
  const Interval value = add(along_x, along_y);
  if (!value.meets(range)) return false;
  if (range.contains(value)) return true;
  if (!a.contains(0)) x = algebra::clipped(x, add(x0, quotient(sub(range, along_y), a)));
  if (!b.contains(0)) y = algebra::clipped(y, add(y0, quotient(sub(range, along_x), b)));
  return x.lo <= x.hi && y.lo <= y.hi;
}

// `Walls` has:
//   Box                  an array of intervals
//   search(test, found)  as that of a tree, over the facets
//   clip(facet, box)     narrows the box to its points that the facet may have; false if none
//   encloses(point)      for a point that no facet may have
//   holds(box)           true only if the box, which meets the wall, lies in the figure
template <class Walls>
class WallNarrowing {
  using Box = typename Walls::Box;
  static constexpr std::size_t kAxes = std::tuple_size_v<Box>;

 public:
  // As `Figure::narrow`.
  static bool narrow(const Walls& walls, std::span<Interval> sides, bool is_negated) {
    Box box;
    std::copy_n(sides.begin(), kAxes, box.begin());
    const std::optional<Box> kept = WallNarrowing(walls, box, is_negated).kept();
    if (kept) std::ranges::copy(*kept, sides.begin());
    return kept.has_value();
  }

 private:
  WallNarrowing(const Walls& walls, const Box& box, bool is_negated)
      : walls_(walls), box_(box), is_negated_(is_negated), core_(box) {
    // The outside is open, so if the box has any of it, its interior has.
    if (is_negated) std::ranges::transform(box, core_.begin(), without_ends);
  }

  // A side with doubles for ends reaches the interior of `side` just when it passes `meet` with
  // this, even if this is reversed.
  static Interval without_ends(Interval side) {
    return side.is_point() ? side : Interval{above(side.lo), -above(-side.hi)};
  }
  // The next double, since sums round upward. Subnormal operands are slow, so they are avoided.
  static double above(double x) { return std::abs(x) < 1e-280 ? next_up(x) : x + 1e-300; }

  std::optional<Box> kept() const {
    const std::optional<Box> wall = hull_of_wall();
    if (!wall) return keeps(box_) ? std::optional(box_) : std::nullopt;
    if (is_negated_ && walls_.holds(box_)) return std::nullopt;

    std::size_t axis = 0, short_axes = 0;
    for (std::size_t k = 0; k < kAxes; ++k) {
      if ((*wall)[k].contains(box_[k])) continue;
      if (short_axes++ == 0 || slack(*wall, k) > slack(*wall, axis)) axis = k;
    }
    if (short_axes == 0) return box_;
    const Interval whole = box_[axis], crossed = (*wall)[axis];
    const auto keeps_below = [&] { return keeps_slab(axis, {whole.lo, crossed.lo}); };
    const auto keeps_above = [&] { return keeps_slab(axis, {crossed.hi, whole.hi}); };
    if (short_axes > 1) {
      const bool is_below =
          whole.lo < crossed.lo && !(whole.hi - crossed.hi > crossed.lo - whole.lo);
      return (is_below ? keeps_below() : keeps_above()) ? box_ : *wall;
    }
    Box result = *wall;
    if (whole.lo < crossed.lo && keeps_below()) result[axis].lo = whole.lo;
    if (crossed.hi < whole.hi && keeps_above()) result[axis].hi = whole.hi;
    return result;
  }

  double slack(const Box& wall, std::size_t k) const {
    return std::max(wall[k].lo - box_[k].lo, box_[k].hi - wall[k].hi);
  }

  std::optional<Box> hull_of_wall() const {
    Box hull;
    hull.fill(algebra::kNothing);
    const auto include = [&](const Interval* part) {
      for (std::size_t k = 0; k < kAxes; ++k) hull[k] = algebra::joined(hull[k], part[k]);
    };
    const auto may_add = [&](const Interval* bounds) {
      if (!algebra::meet(bounds, core_.data(), kAxes)) return false;
      if (algebra::holds(core_.data(), bounds, kAxes)) return include(bounds), false;
      Box part;
      std::transform(box_.begin(), box_.end(), bounds, part.begin(), algebra::clipped);
      return !algebra::holds(hull.data(), part.data(), kAxes);
    };
    walls_.search(may_add, [&](std::size_t facet) {
      if (Box part = box_; walls_.clip(facet, part)) include(part.data());
      return algebra::holds(hull.data(), box_.data(), kAxes);
    });
    return hull[0].lo <= hull[0].hi ? std::optional(hull) : std::nullopt;
  }

  bool keeps_slab(std::size_t axis, Interval side) const {
    Box slab = box_;
    slab[axis] = side;
    return keeps(slab);
  }

  // Whether a part of the box may be wanted. The wall is at most on its faces.
  bool keeps(const Box& part) const {
    std::array<double, kAxes> point;
    bool is_interior = true;
    for (std::size_t k = 0; k < kAxes; ++k) {
      const auto [lo, hi] = part[k];
      point[k] = std::clamp(std::max(lo, -kLargest) / 2 + std::min(hi, kLargest) / 2, lo, hi);
      is_interior = is_interior && (lo == hi || (lo < point[k] && point[k] < hi));
    }
    if (is_interior) return walls_.encloses(point) != is_negated_;
    // No double is strictly within some side, so a corner must do.
    for (const bool is_high : {false, true}) {
      for (std::size_t k = 0; k < kAxes; ++k) {
        if (point[k] == part[k].lo || point[k] == part[k].hi)
          point[k] = std::clamp(is_high ? part[k].hi : part[k].lo, -kLargest, kLargest);
      }
      if (!may_be_on_wall(point)) return walls_.encloses(point) != is_negated_;
    }
    return true;
  }

  bool may_be_on_wall(const std::array<double, kAxes>& point) const {
    Box spot;
    std::ranges::transform(point, spot.begin(), Interval::point);
    return walls_.search(
        [&](const Interval* bounds) { return algebra::meet(bounds, spot.data(), kAxes); },
        [&](std::size_t facet) {
          Box part = spot;
          return walls_.clip(facet, part);
        });
  }

  const Walls& walls_;
  Box box_;
  bool is_negated_;
  Box core_;  // what a facet must reach to matter
};

}  // namespace pav::geometry
