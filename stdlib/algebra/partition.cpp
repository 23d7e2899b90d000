// A difference is closed, so a set is widened before it is taken away: that keeps the faces of
// what is left clear of it.
#include "stdlib/algebra/algebra.hpp"

namespace pav {
namespace {

template <class Change>
Subpaving with_each_side(const Subpaving& boxes, Change change) {
  SubpavingBuilder builder(boxes.axes());
  std::vector<Interval> changed(boxes.axes()->dimension());
  boxes.for_each([&](std::span<const Interval> sides) {
    std::ranges::transform(sides, boxes.axes()->variables(), changed.begin(), change);
    if (std::ranges::none_of(changed, &Interval::is_empty)) builder.add(changed);
  });
  return std::move(builder).finish();
}

// An integer side reaches half way to the next integers, so that neighbours join.
Subpaving widened(const Subpaving& boxes) {
  return with_each_side(boxes, [](Interval side, Variable axis) {
    const double margin = axis.is_integer() ? 0.5 : kSmallest;
    return side + Interval{-margin, margin};
  });
}

Subpaving rounded_inward(const Subpaving& boxes) {
  if (!boxes.axes()->has_integers()) return boxes;
  return with_each_side(boxes, [](Interval side, Variable axis) {
    return axis.is_integer() ? integers_in(side) : side;
  });
}

// Past 2^52 half a step rounds to a whole one, which would take in the next integer.
Subpaving cells_of(const Subpaving& boxes) {
  return with_each_side(boxes, [](Interval side, Variable axis) {
    const auto beyond = [](double hi) { return std::abs(hi) < 0x1p52 ? hi + 0.5 : hi; };
    return axis.is_integer() ? Interval{-beyond(-side.lo), beyond(side.hi)} : side;
  });
}

}  // namespace

Partition partition(const Subpaving& domain, const Subpaving& certain, const Subpaving& possible) {
  const Subpaving inside = normalize(certain.axes()->has_integers() ? cells_of(certain) : certain);
  Subpaving reached = inside;
  reached.append(difference(possible, inside));
  const Subpaving covered = widened(rounded_inward(reached));
  return {rounded_inward(difference(domain, covered)), rounded_inward(inside),
          rounded_inward(difference(intersection(covered, domain), inside))};
}

}  // namespace pav
