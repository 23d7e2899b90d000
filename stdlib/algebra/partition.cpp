// A difference is closed, so a set is widened before it is taken away: that keeps the faces of
// what is left clear of it.
#include "stdlib/algebra/algebra.hpp"
#include "stdlib/algebra/box_list.hpp"
#include "stdlib/base/stop.hpp"

namespace pav {
namespace {

template <class Change>
Subpaving with_each_side(const Subpaving& boxes, Change change) {
  SubpavingBuilder builder(boxes.axes());
  std::vector<Interval> changed(boxes.axes()->dimension());
  boxes.for_each([&](std::span<const Interval> sides) {
    poll_abort();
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

Partition exact_partition(const Subpaving& domain, const Subpaving& certain,
                          const Subpaving& possible) {
  const Subpaving inside = normalize(certain.axes()->has_integers() ? cells_of(certain) : certain);
  Subpaving reached = inside;
  reached.append(difference(possible, inside));
  const Subpaving covered = widened(rounded_inward(reached));
  return {rounded_inward(difference(domain, covered)), rounded_inward(inside),
          rounded_inward(difference(intersection(covered, domain), inside))};
}

// The hull of each run of boxes. Neighbours in a list are mostly neighbours in space.
Subpaving hulls_of_runs(const Subpaving& boxes, std::size_t run_length) {
  SubpavingBuilder builder(boxes.axes());
  std::vector<Interval> run(boxes.axes()->dimension(), algebra::kNothing);
  std::size_t seen = 0;
  for (const Slice& slice : boxes.slices()) {
    for (std::size_t lane = 0; lane < slice.boxes.count;) {
      poll_abort();
      const std::size_t count = std::min(slice.boxes.count - lane, run_length - seen % run_length);
      const auto largest = [&](const double* bounds) {
        return std::ranges::max(std::span(bounds + lane, count));
      };
      for (std::size_t k = 0; k < run.size(); ++k)
        run[k] =
            algebra::joined(run[k], {-largest(slice.boxes[k].neg_lo), largest(slice.boxes[k].hi)});
      lane += count, seen += count;
      if (seen % run_length != 0 && seen != boxes.size()) continue;
      builder.add(run);
      std::ranges::fill(run, algebra::kNothing);
    }
  }
  return std::move(builder).finish();
}

// Ever coarser covers of a list of boxes.
class Covers {
 public:
  explicit Covers(const Subpaving& boxes) : levels_{{boxes, 1}} {
    constexpr std::size_t kMostHulls = 1 << 16;
    while (levels_.back().hulls.size() > 1) {
      const auto& [finer, boxes_in_each] = levels_.back();
      const std::size_t run_length = std::max<std::size_t>(4, finer.size() / kMostHulls + 1);
      levels_.push_back({hulls_of_runs(finer, run_length), boxes_in_each * run_length});
    }
  }

  // At most `most` boxes that hold all those from position `first` on.
  Subpaving from(std::size_t first, std::size_t most) const {
    if (first >= levels_[0].hulls.size()) return Subpaving(levels_[0].hulls.axes());
    auto level = levels_.begin();
    while (level->hulls.size() > most) ++level;
    return level->hulls.part(first / level->boxes_in_each, SIZE_MAX);
  }

 private:
  struct Level {
    Subpaving hulls;
    std::size_t boxes_in_each;
  };
  std::vector<Level> levels_;
};

// Leaves in `best` one true partition after another. Each keeps more of the certain boxes, of which
// a search finds the largest first, and covers the others more closely. The last is exact.
void refine_partition(Partition& best, const Subpaving& domain, const Subpaving& certain,
                      const Subpaving& possible) {
  best = exact_partition(domain, certain.part(0, 1), domain);
  const Covers of_certain(certain), of_possible(possible);
  for (std::size_t most = 1; 2 * most < std::max(certain.size(), possible.size()); most *= 4) {
    Subpaving rest = of_certain.from(most, most);
    rest.append(of_possible.from(0, most));
    best = exact_partition(domain, certain.part(0, most), rest);
  }
  best = exact_partition(domain, certain, possible);
}

}  // namespace

Partition partition(const Subpaving& domain, const Subpaving& certain, const Subpaving& possible) {
  Partition best;
  if (!stop_requested() &&
      finishes_in_time([&] { best = exact_partition(domain, certain, possible); }))
    return best;
  const Subpaving nothing(algebra::box_axes(domain));
  best = {nothing, nothing, domain};
  finishes_in_time([&] { refine_partition(best, domain, certain, possible); });
  return best;
}

}  // namespace pav
