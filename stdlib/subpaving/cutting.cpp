#include "stdlib/subpaving/cutting.hpp"

namespace pav {

std::pair<Interval, Interval> halves_of(Interval side, Variable axis) {
  double cut = side.lo / 2 + side.hi / 2;
  if (side.hi == kInfinity) {
    cut = side.lo < 0 ? 0 : std::max(1.0, side.lo * std::max(side.lo, 2.0));
  } else if (side.lo == -kInfinity) {
    cut = -halves_of(-side, axis).first.hi;
  }
  if (!(side.lo < cut && cut < side.hi))
    cut = cut < side.hi ? next_up(side.lo) : next_down(side.hi);
  if (!axis.is_integer() || std::abs(cut) >= 0x1p53) return {{side.lo, cut}, {cut, side.hi}};
  return {{side.lo, std::floor(cut)}, {std::floor(cut) + 1, side.hi}};
}

bool can_split(Interval side, Variable axis) {
  return next_up(side.lo) < side.hi && (!axis.is_integer() || side.hi - side.lo >= 1);
}

}  // namespace pav
