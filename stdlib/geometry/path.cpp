#include "stdlib/geometry/path.hpp"

#include <utility>

#include "stdlib/algebra/algebra.hpp"
#include "stdlib/algebra/morphology.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/geometry/free_space.hpp"
#include "stdlib/geometry/route.hpp"

namespace pav::geometry {
namespace {

// It has at most 15 digits, so no shorter numeral reads back as it.
bool prints_exactly(double x) {
  return x == std::floor(x) ? std::abs(x) < 1e15
                            : std::abs(x) < 1e5 && 1024 * x == std::floor(1024 * x);
}

// The largest share up to 1 that `works`, roughly; 0 if even a small one fails.
template <class Works>
double largest_share(Works works) {
  constexpr double kLeast = 1.0 / (1 << 14);
  if (!works(kLeast)) return 0;
  if (works(1)) return 1;
  double good = kLeast;
  for (double bad = 1; bad - good > kLeast;) {
    const double share = (good + bad) / 2;
    (works(share) ? good : bad) = share;
  }
  return good;
}

// Pulls a polyline tight. Each change is made only once its new segments are proved.
class Thread {
 public:
  Thread(const FreeSpace& space, const Spot& from, const std::vector<Point>& route, const Spot& to)
      : space_(space) {
    knots_.push_back({route.front(), from});
    for (const Point& point : route)
      knots_.push_back(knot_at(point).value_or(Knot{point, spot_at(point)}));
    knots_.push_back({route.back(), to});
  }

  std::vector<Point> tightened() && {
    constexpr int kMostRounds = 40;
    finishes_in_time([&] {
      skip_knots();
      double before = kInfinity;
      for (int round = 0; round < kMostRounds && length() < 0.99999 * before; ++round) {
        before = length();
        for (std::size_t i = 1; i + 1 < knots_.size(); ++i) slide(i);
        skip_knots();
        for (std::size_t i = knots_.size() - 2; i > 0; --i) cut_corner(i);
      }
      for (std::size_t i = 1; i + 1 < knots_.size(); ++i) round_off(i);
      skip_knots();
    });
    std::vector<Point> bends;
    for (std::size_t i = 1; i + 1 < knots_.size(); ++i) bends.push_back(knots_[i].at);
    return bends;
  }

 private:
  struct Knot {
    Point at;
    Spot readings;  // holds the point, and the decimals that print it
  };

  std::optional<Knot> knot_at(const Point& point) const {
    Knot knot{point, spot_at(point)};
    for (std::size_t k = 0; k < point.size(); ++k) {
      if (!prints_exactly(point[k])) knot.readings[k] = {next_down(point[k]), next_up(point[k])};
    }
    if (space_.holds(knot.readings)) return knot;
    if (!space_.holds(spot_at(point))) return std::nullopt;
    // Where the set has no room for decimals, the double must do.
    for (std::size_t k = 0; k < point.size(); ++k) {
      Spot below = spot_at(point), above = below;
      below[k].lo = next_down(next_down(point[k]));
      above[k].hi = next_up(next_up(point[k]));
      if (!space_.holds(below) && !space_.holds(above))
        knot.readings[k] = Interval::point(point[k]);
    }
    return space_.holds(knot.readings) ? std::optional(knot) : std::nullopt;
  }

  bool sees(const Knot& a, const Knot& b) const {
    poll_abort();
    return space_.holds_between(a.readings, b.readings);
  }

  double length() const {
    double sum = 0;
    for (std::size_t i = 1; i < knots_.size(); ++i) sum += distance(knots_[i - 1].at, knots_[i].at);
    return sum;
  }

  double length_via(std::size_t i, const Point& point) const {
    return distance(knots_[i - 1].at, point) + distance(point, knots_[i + 1].at);
  }

  bool move(std::size_t i, const Point& point) {
    const std::optional<Knot> knot = knot_at(point);
    if (!knot || !sees(knots_[i - 1], *knot) || !sees(*knot, knots_[i + 1])) return false;
    knots_[i] = *knot;
    return true;
  }

  // From each knot that is kept, it goes to a far one that is in sight.
  void skip_knots() {
    const std::size_t last = knots_.size() - 1;
    std::vector<Knot> kept{knots_[0]};
    for (std::size_t at = 0; at < last;) {
      const Knot& here = knots_[at];
      at = sees(here, knots_[last]) ? last : at + 1;
      for (std::size_t stride = 1; stride > 0;) {
        if (at + stride < last && sees(here, knots_[at + stride])) {
          at += stride, stride *= 2;
        } else {
          stride /= 2;
        }
      }
      kept.push_back(knots_[at]);
    }
    knots_ = std::move(kept);
  }

  // Along each of its segments, and then along each axis, as the edges of obstacles run.
  void slide(std::size_t i) {
    const auto towards = [&](const Point& target) {
      const Point start = knots_[i].at;
      if (start == target || !(length_via(i, target) < length_via(i, start))) return;
      largest_share([&](double share) { return move(i, part_way(start, target, share)); });
    };
    const Point &before = knots_[i - 1].at, &after = knots_[i + 1].at;
    towards(before);
    towards(after);
    for (std::size_t k = 0; k < before.size(); ++k) {
      Point target = knots_[i].at;
      const auto distance_across = [&](Point other) {
        other[k] = target[k];
        return distance(other, target);
      };
      const double first = distance_across(before);
      target[k] = part_way(before[k], after[k], first / (first + distance_across(after)));
      towards(target);
    }
  }

  // Two knots for one, if that is worth it.
  void cut_corner(std::size_t i) {
    constexpr double kLeastGain = 1e-3;
    const Knot &before = knots_[i - 1], &after = knots_[i + 1];
    const Point corner = knots_[i].at;
    std::optional<std::pair<Knot, Knot>> cut;
    largest_share([&](double share) {
      const std::optional<Knot> a = knot_at(part_way(corner, before.at, share)),
                                b = knot_at(part_way(corner, after.at, share));
      if (!a || !b || !sees(*a, *b) || !sees(before, *a) || !sees(*b, after)) return false;
      cut.emplace(*a, *b);
      return true;
    });
    if (!cut) return;
    const auto& [a, b] = *cut;
    const double gain = distance(a.at, corner) + distance(corner, b.at) - distance(a.at, b.at);
    if (!(gain > kLeastGain * length_via(i, corner))) return;
    knots_[i] = b;
    knots_.insert(knots_.begin() + i, a);
  }

  // To the fewest decimals that cost next to nothing, which are often those of a corner.
  void round_off(std::size_t i) {
    const Point point = knots_[i].at;
    const double length = length_via(i, point);
    if (!(length > 1e-15 && length < 1e15)) return;
    const unsigned choices = point.size() <= 3 ? 1U << point.size() : 1;
    const int coarsest = static_cast<int>(-std::floor(std::log10(length)));
    for (int decimals = coarsest; decimals <= coarsest + 6; ++decimals) {
      const double scale = std::pow(10.0, std::abs(decimals));
      for (unsigned choice = 0; choice < choices; ++choice) {
        Point rounded = point;
        for (std::size_t k = 0; k < point.size(); ++k) {
          const double units = decimals < 0 ? point[k] / scale : point[k] * scale;
          double whole = std::round(units);
          if ((choice >> k & 1) != 0) whole += whole > units ? -1 : 1;
          rounded[k] = decimals < 0 ? whole * scale : whole / scale;
        }
        if (length_via(i, rounded) <= 1.0001 * length && move(i, rounded)) return;
      }
    }
  }

  const FreeSpace& space_;
  std::vector<Knot> knots_;
};

// Beyond its finite bounds a set does not change, so clipping it there parts nothing.
Box frame_of(const Subpaving& set, const Spot& from, const Spot& to) {
  Box frame{set.axes(), std::vector<Interval>(from.size())};
  std::ranges::transform(from, to, frame.sides.begin(), algebra::joined);
  set.for_each([&](std::span<const Interval> sides) {
    for (std::size_t k = 0; k < sides.size(); ++k) {
      for (const double x : {sides[k].lo, sides[k].hi}) {
        if (std::isfinite(x)) frame.sides[k] = hull(frame.sides[k], Interval::point(x));
      }
    }
  });
  for (Interval& side : frame.sides) {
    const double margin = side.hi / 8 - side.lo / 8 + side.magnitude() / 1e6;
    side = intersect({side.lo - margin, side.hi + margin}, {-kLargest, kLargest});
  }
  return frame;
}

using Bends = std::optional<std::vector<Point>>;

Bends bends_in_bounded(const Subpaving& set, const Spot& from, const Spot& to) {
  if (set.empty()) return std::nullopt;
  const FreeSpace space(set);
  if (!space.holds(from) || !space.holds(to)) return std::nullopt;
  if (space.holds_between(from, to)) return std::vector<Point>();
  const std::vector<Point> route =
      route_through(algebra::BoxList(set, set.axes()), centre_of(from), centre_of(to));
  if (route.empty()) return std::nullopt;
  return Thread(space, from, route, to).tightened();
}

double length_of(Point at, const std::vector<Point>& bends, const Point& end) {
  double length = 0;
  for (const Point& bend : bends) length += distance(std::exchange(at, bend), bend);
  return length + distance(at, end);
}

// It looks near the ends first, so that a vast set neither slows the search nor makes it coarse. A
// path that goes beyond a margin and comes back is at least twice as long as that.
Bends bends_in(const Subpaving& set, const Spot& from, const Spot& to) {
  if (set.empty()) return std::nullopt;
  const Box frame = frame_of(set, from, to);
  const Point start = centre_of(from), goal = centre_of(to);
  for (const double stretch : {1, 16, 256, 65536}) {
    const double margin = stretch * distance(start, goal);
    Box near = frame;
    for (std::size_t k = 0; k < from.size(); ++k)
      near.sides[k] = intersect(frame.sides[k], hull(from[k], to[k]) + Interval{-margin, margin});
    if (near.sides == frame.sides) break;
    Bends bends = bends_in_bounded(intersection(set, Subpaving(near)), from, to);
    if (bends && length_of(start, *bends, goal) <= 2 * margin) return bends;
  }
  return bends_in_bounded(intersection(set, Subpaving(frame)), from, to);
}

}  // namespace

// It keeps within the ends as they were written, unless it starts on one or must pass through one.
std::optional<std::vector<Point>> bends_of_path(const Subpaving& set, const Spot& from,
                                                const Spot& to) {
  if (set.fringe() && !set.empty()) {
    if (auto bends = bends_in(difference(set, written_complement(set)), from, to)) return bends;
  }
  return bends_in(set, from, to);
}

}  // namespace pav::geometry
