// The kernels that copy, compare and select lanes.
#if defined(PAV_COLUMN_KERNELS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PAV_COLUMN_KERNELS_INL
#undef PAV_COLUMN_KERNELS_INL
#else
#define PAV_COLUMN_KERNELS_INL
#endif

#include "stdlib/interval/kernels.hpp"
#include "stdlib/interval/vector_interval-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pav::HWY_NAMESPACE {

inline void fill_column(Column out, Interval value, std::size_t lanes) {
  for (std::size_t i = 0; i < lanes; i += kWidth) store(all(value), out, i);
}

inline void copy_column(Column out, Column x, std::size_t lanes) {
  for (std::size_t i = 0; i < lanes; i += kWidth) store(load(x, i), out, i);
}

inline void copy_where(Column out, Column x, LaneMask where, std::size_t lanes) {
  FlagReader flags(where);
  for (std::size_t i = 0; i < lanes; i += kWidth) {
    store(choose(flags.next(), load(x, i), load(out, i)), out, i);
  }
}

inline void hull_where(Column out, Column x, LaneMask where, std::size_t lanes) {
  FlagReader flags(where);
  for (std::size_t i = 0; i < lanes; i += kWidth) {
    store(join(load(out, i), empty_unless(flags.next(), load(x, i))), out, i);
  }
}

inline LaneMask meet_column(Column out, Column x, std::size_t lanes) {
  FlagWriter met;
  for (std::size_t i = 0; i < lanes; i += kWidth) {
    const Intervals a = load(out, i), b = load(x, i);
    met.put(i, meets(a, b));
    store(meet(a, b), out, i);
  }
  return LaneMask::first(lanes) - met.mask(lanes);
}

// Bounds are doubles, so a strict comparison is a weak one with the next double. An infinite end
// of the range counts as a member, because no interval lies beyond it.
template <bool kIsComplement, bool kNarrows>
HWY_INLINE Verdicts compare_with(Column out, Column x, const Range& range, std::size_t lanes) {
  const Intervals ends = all(Interval{range.lo, range.hi});
  const Intervals members =
      all(Interval{range.has_lo || range.lo == -kInfinity ? range.lo : next_up(range.lo),
                   range.has_hi || range.hi == kInfinity ? range.hi : next_down(range.hi)});
  FlagWriter meeting, contained;
  for (std::size_t i = 0; i < lanes; i += kWidth) {
    const Intervals a = load(x, i);
    const Flags starts_inside = Le(a.neg_lo, members.neg_lo);
    const Flags ends_inside = Le(a.hi, members.hi);
    const Flags overlaps = And(Ge(a.hi, members.lo()), Le(a.lo(), members.hi));
    if constexpr (kIsComplement) {
      const Flags has_below = Gt(a.neg_lo, members.neg_lo);
      const Flags has_above = Gt(a.hi, members.hi);
      meeting.put(i, Or(has_below, has_above));
      contained.put(i, AndNot(overlaps, Or(has_below, has_above)));
      if constexpr (kNarrows) {
        store({IfThenElse(And(starts_inside, has_above), Min(a.neg_lo, Neg(ends.hi)), a.neg_lo),
               IfThenElse(And(ends_inside, has_below), Min(a.hi, ends.lo()), a.hi)},
              out, i);
      }
    } else {
      meeting.put(i, overlaps);
      contained.put(i, And(starts_inside, ends_inside));
      if constexpr (kNarrows) {
        store(choose(overlaps, {Min(a.neg_lo, ends.neg_lo), Min(a.hi, ends.hi)}, a), out, i);
      }
    }
  }
  return {LaneMask::first(lanes) - meeting.mask(lanes), contained.mask(lanes)};
}

inline Verdicts test_column(Column x, const Range& range, std::size_t lanes) {
  return range.is_complement ? compare_with<true, false>({}, x, range, lanes)
                             : compare_with<false, false>({}, x, range, lanes);
}

inline Verdicts restrict_column(Column out, Column x, const Range& range, std::size_t lanes) {
  return range.is_complement ? compare_with<true, true>(out, x, range, lanes)
                             : compare_with<false, true>(out, x, range, lanes);
}

inline void midpoint_column(Column out, Column x, std::size_t lanes) {
  for (std::size_t i = 0; i < lanes; i += kWidth) store(point(middle(load(x, i))), out, i);
}

inline LaneMask shrunk_lanes(Column after, Column before, double ratio, std::size_t lanes) {
  FlagWriter shrunk;
  for (std::size_t i = 0; i < lanes; i += kWidth) {
    const Intervals a = load(after, i), b = load(before, i);
    const Flags gained_bound = Or(And(Eq(b.hi, all(kInfinity)), Lt(a.hi, b.hi)),
                                  And(Eq(b.neg_lo, all(kInfinity)), Lt(a.neg_lo, b.neg_lo)));
    shrunk.put(i, Or(gained_bound, Lt(a.width(), Mul(b.width(), all(ratio)))));
  }
  return shrunk.mask(lanes);
}

}  // namespace pav::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
