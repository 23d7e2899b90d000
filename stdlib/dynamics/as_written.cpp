#include "stdlib/dynamics/as_written.hpp"

#include <set>

#include "stdlib/algebra/algebra.hpp"
#include "stdlib/subpaving/fringe.hpp"

namespace pav::dynamics {
namespace {

// Where some inexact ends may be.
struct Doubt {
  Interval span;
  bool is_one_real;
};

// For each axis, disjoint and in order.
using Doubts = std::vector<std::vector<Doubt>>;

Doubts doubts_about(const Subpaving& set) {
  std::vector<std::vector<Number>> ends(set.axes()->dimension());
  std::set<const Fringe*> seen{nullptr};
  for (std::vector<const Fringe*> waiting{set.fringe().get()}; !waiting.empty();) {
    const Fringe* const next = waiting.back();
    waiting.pop_back();
    if (!seen.insert(next).second) continue;
    for (const Binder& binder : next->ranges) {
      const std::size_t axis = set.axes()->find(binder.variable);
      if (axis == Axes::kAbsent) continue;
      const Number& range = binder.range;
      if (range.may_be_undefined()) {
        ends[axis].push_back(Number::within({next_down(range.lo()), next_up(range.hi())}));
        continue;
      }
      for (const Number& end : {range.lower(), range.upper()}) {
        if (!end.is_exact()) ends[axis].push_back(end);
      }
    }
    waiting.insert(waiting.end(), {next->first.get(), next->second.get()});
  }
  Doubts doubts;
  for (std::vector<Number>& list : ends) {
    std::ranges::sort(list, {}, &Number::lo);
    std::vector<Doubt>& merged = doubts.emplace_back();
    for (std::size_t i = 0; i < list.size(); ++i) {
      const Interval span = list[i].enclosure();
      if (i == 0 || merged.back().span.hi < span.lo) {
        merged.push_back({span, list[i].is_one_real()});
      } else {
        merged.back() = {hull(merged.back().span, span),
                         merged.back().is_one_real && is_same_real(list[i - 1], list[i])};
      }
    }
  }
  return doubts;
}

const Doubt* doubt_at(std::span<const Doubt> doubts, double bound) {
  const auto found = std::ranges::lower_bound(doubts, bound, {}, [](auto d) { return d.span.hi; });
  return found != doubts.end() && found->span.contains(bound) ? &*found : nullptr;
}

// A bound in doubt moves inward, to the edge of the doubt. But if one real is in doubt and the
// bound takes in all of that, it may be pinned to a given edge, whichever end of its box it is.
enum class Pin : std::uint8_t { None, Low, High };

Subpaving with_ends_settled(const Subpaving& set, const Doubts& doubts, std::span<const Pin> pins,
                            bool& has_changed) {
  SubpavingBuilder builder(set.axes());
  std::vector<Interval> sides(doubts.size());
  set.for_each([&](std::span<const Interval> given) {
    for (std::size_t k = 0; k < sides.size(); ++k) {
      Interval& side = sides[k] = given[k];
      const auto stays = [&](const Doubt& doubt, Pin pin, bool is_at_edge) {
        return doubt.is_one_real && pins[k] == pin && is_at_edge;
      };
      const Doubt *const lower = doubt_at(doubts[k], side.lo),
                         *upper = doubt_at(doubts[k], side.hi);
      if (lower && !stays(*lower, Pin::Low, side.lo == lower->span.lo)) side.lo = lower->span.hi;
      if (upper && !stays(*upper, Pin::High, side.hi == upper->span.hi)) side.hi = upper->span.lo;
      if (set.axes()->variables()[k].is_integer()) side = integers_in(side);
      has_changed = has_changed || side != given[k];
      if (side.is_empty() || side.lo == kInfinity || side.hi == -kInfinity) return;
    }
    builder.add(sides);
  });
  return std::move(builder).finish();
}

}  // namespace

// Drawing each box back would leave a crack where two meet, as [0, 0.1] and [0.1, 0.2] do. A point
// near such a real is on one side of it. So a point is certain if it is in the set however each
// axis is pinned: with the real at the edge away from the point, the same boxes hold it.
std::optional<Subpaving> certain_part(const Subpaving& set) {
  constexpr std::size_t kMostPinned = 4;
  if (set.empty() || !set.fringe()) return std::nullopt;
  const Doubts doubts = doubts_about(set);
  std::vector<Pin> pins(doubts.size(), Pin::None);
  bool has_changed = false;
  Subpaving certain = with_ends_settled(set, doubts, pins, has_changed);
  if (!has_changed) return std::nullopt;
  std::vector<std::size_t> pinned;
  for (std::size_t k = 0; k < doubts.size() && set.size() > 1 && pinned.size() < kMostPinned; ++k) {
    if (!doubts[k].empty() && !set.axes()->variables()[k].is_integer()) pinned.push_back(k);
  }
  for (unsigned choice = 0; !pinned.empty() && choice < 1U << pinned.size(); ++choice) {
    for (std::size_t i = 0; i < pinned.size(); ++i)
      pins[pinned[i]] = (choice >> i & 1) != 0 ? Pin::High : Pin::Low;
    const Subpaving settled = with_ends_settled(set, doubts, pins, has_changed);
    certain = choice == 0 ? settled : intersection(certain, settled);
  }
  return certain;
}

FringePtr fringe_of_cells(const Subpaving& set) {
  if (set.size() <= 1) return set.fringe();
  for (const std::vector<Doubt>& axis : doubts_about(set)) {
    for (const Doubt& doubt : axis) {
      if (!(doubt.span.width() < doubt.span.magnitude() * 0x1p-48)) return set.fringe();
    }
  }
  return nullptr;
}

}  // namespace pav::dynamics
