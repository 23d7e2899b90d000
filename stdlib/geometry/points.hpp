// Points and small boxes in any dimension, for paths. Their arithmetic only makes guesses.
#pragma once

#include <vector>

#include "stdlib/interval/interval.hpp"

namespace pav::geometry {

using Point = std::vector<double>;
using Spot = std::vector<Interval>;

inline Spot spot_at(const Point& point) {
  Spot spot(point.size());
  std::ranges::transform(point, spot.begin(), Interval::point);
  return spot;
}

// Surely in the box, which is bounded.
inline Point centre_of(const Spot& box) {
  Point centre;
  centre.reserve(box.size());
  for (const auto [lo, hi] : box) centre.push_back(std::clamp(lo / 2 + hi / 2, lo, hi));
  return centre;
}

inline double distance(const Point& a, const Point& b) {
  double sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) sum += (a[k] - b[k]) * (a[k] - b[k]);
  return std::sqrt(sum);
}

// Surely finite, and exact along an axis on which the two agree.
inline double part_way(double a, double b, double share) {
  return std::fmin(std::fmax(a + share * (b - a), std::min(a, b)), std::max(a, b));
}

inline Point part_way(Point a, const Point& b, double share) {
  for (std::size_t k = 0; k < a.size(); ++k) a[k] = part_way(a[k], b[k], share);
  return a;
}

}  // namespace pav::geometry
