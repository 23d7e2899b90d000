#include "stdlib/dynamics/as_written.hpp"

#include <set>

#include "stdlib/algebra/algebra.hpp"
#include "stdlib/subpaving/fringe.hpp"

namespace pav::dynamics {
namespace {

using Ends = std::map<Variable, std::vector<Interval>>;

// The enclosures of the inexact ends on each axis, disjoint and in order, provided that each is of
// one real and only a few doubles wide.
std::optional<Ends> hairline_ends(const Fringe* fringe) {
  std::map<Variable, std::vector<Number>> numbers;
  std::set<const Fringe*> seen{nullptr};
  for (std::vector<const Fringe*> waiting{fringe}; !waiting.empty();) {
    const Fringe* const next = waiting.back();
    waiting.pop_back();
    if (!seen.insert(next).second) continue;
    for (const Binder& binder : next->ranges) {
      if (binder.variable.is_integer() || binder.range.may_be_undefined()) return std::nullopt;
      for (const Number& end : {binder.range.lower(), binder.range.upper()}) {
        if (end.is_exact()) continue;
        if (!(end.enclosure().width() < end.enclosure().magnitude() * 0x1p-48)) return std::nullopt;
        numbers[binder.variable].push_back(end);
      }
    }
    waiting.insert(waiting.end(), {next->first.get(), next->second.get()});
  }
  Ends ends;
  for (auto& [variable, list] : numbers) {
    std::ranges::sort(list, {}, &Number::lo);
    std::vector<Interval>& merged = ends[variable];
    for (std::size_t i = 0; i < list.size(); ++i) {
      if (i == 0 || merged.back().hi < list[i].lo()) {
        merged.push_back(list[i].enclosure());
      } else if (is_same_real(list[i - 1], list[i])) {
        merged.back() = hull(merged.back(), list[i].enclosure());
      } else {
        return std::nullopt;
      }
    }
  }
  return ends;
}

std::vector<Interval> sides_of(const Subpaving& boxes) {
  std::vector<Interval> all;
  boxes.for_each([&](auto sides) { all.insert(all.end(), sides.begin(), sides.end()); });
  return all;
}

template <class Change>
Subpaving with_sides_changed(const Subpaving& boxes, Change change) {
  SubpavingBuilder builder(boxes.axes());
  std::vector<Interval> changed(boxes.axes()->dimension());
  boxes.for_each([&](std::span<const Interval> sides) {
    std::ranges::transform(sides, boxes.axes()->variables(), changed.begin(), change);
    builder.add(changed);
  });
  return std::move(builder).finish();
}

}  // namespace

// Trimming each box would leave a crack where two meet, as [0, 0.1] and [0.1, 0.2] do. But if they
// meet at one and the same real, only what borders on the complement is in doubt.
std::optional<Subpaving> certain_part(const Subpaving& set) {
  if (set.empty() || !set.fringe()) return std::nullopt;
  Subpaving certain = CertainSet(set).sharp_boxes();
  if (sides_of(certain) == sides_of(set)) return std::nullopt;
  std::optional<Ends> ends = set.size() > 1 ? hairline_ends(set.fringe().get()) : std::nullopt;
  if (!ends) return certain;
  const Subpaving solid = with_sides_changed(set, [](Interval side, Variable axis) {
    return axis.is_integer() ? side + Interval{-0.5, 0.5} : side;
  });
  const Subpaving doubtful =
      with_sides_changed(complement(solid), [&](Interval side, Variable axis) {
        for (const double end : {side.lo, side.hi})
          side = hull(side, blur_at((*ends)[axis], Interval::point(end)));
        return side;
      });
  certain.append(difference(solid, doubtful));
  return certain;
}

}  // namespace pav::dynamics
