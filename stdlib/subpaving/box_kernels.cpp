#include "stdlib/subpaving/box_kernels.hpp"

#include "stdlib/interval/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stdlib/subpaving/box_kernels.cpp"
#include <hwy/foreach_target.h>

#include "stdlib/interval/vector_piecewise-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pav::HWY_NAMESPACE {
namespace {

// Rounding upward, any small enough step gives the next double. This one is seldom subnormal, which
// processors are slow at.
HWY_INLINE Doubles next_bound(Doubles x) {
  return IfThenElse(Eq(x, all(0)), all(kSmallest), MulAdd(Abs(x), all(0x1p-60), x));
}
HWY_INLINE Doubles next_double(Doubles x) {
  return IfThenElse(Eq(x, all(-kInfinity)), all(-kLargest), next_bound(x));
}

HWY_INLINE Intervals widened(Intervals inner, Intervals outer) {
  return {Min(next_bound(inner.neg_lo), outer.neg_lo), Min(next_bound(inner.hi), outer.hi)};
}

void widen_within(Column kept, Column whole, std::size_t lanes) {
  for (std::size_t i = 0; i < lanes; i += kWidth)
    store(widened(load(kept, i), load(whole, i)), kept, i);
}

MovedFaces split_around(Column above, Column kept, Column whole, std::size_t lanes) {
  FlagWriter lower, upper;
  for (std::size_t i = 0; i < lanes; i += kWidth) {
    const Intervals outer = load(whole, i), wider = widened(load(kept, i), outer);
    store(wider, kept, i);
    store({Neg(wider.hi), outer.hi}, above, i);
    StoreU(wider.lo(), kTag, whole.hi + i);
    lower.put(i, Lt(wider.neg_lo, outer.neg_lo));
    upper.put(i, Lt(wider.hi, outer.hi));
  }
  return {lower.mask(lanes), upper.mask(lanes)};
}

// The lanes of an integer axis in which every integer is a double.
HWY_INLINE Flags are_countable(Intervals side) { return Lt(side.magnitude(), all(0x1p53)); }

// The position of the widest side in `neg_lo`, and its size in `hi`.
HWY_INLINE Intervals widest_that_splits(const Block& block, std::size_t i, const double* units) {
  const auto& [axes, columns, count] = block;
  Intervals best{all(-1), all(0)};
  for (std::size_t axis = 0; axis < axes->dimension(); ++axis) {
    const Intervals side = load(columns[axis], i);
    Flags can_split = Lt(next_double(side.lo()), side.hi);
    if (axes->has_integers() && axes->variables()[axis].is_integer()) {
      can_split = AndNot(And(are_countable(side), Lt(side.width(), all(1))), can_split);
    }
    const Doubles size = units == nullptr ? side.width() : Div(side.width(), all(units[axis]));
    const Flags is_wider = And(can_split, Gt(size, best.hi));
    best = choose(is_wider, {all(static_cast<double>(axis)), size}, best);
  }
  return best;
}

void find_widest(Column widest, const Block& block, const double* units) {
  const auto [axes, columns, count] = block;
  const std::size_t dimension = axes->dimension();
  const bool is_plain = units == nullptr && !axes->has_integers();
  for (std::size_t i = 0; i < count; i += kWidth) {
    Intervals best{all(-1), all(0)};
    Doubles farthest = all(0x1p-900), position = all(0);
    for (std::size_t axis = 0; is_plain && axis < dimension; ++axis) {
      const Intervals side = load(columns[axis], i);
      best = choose(Gt(side.width(), best.hi), {position, side.width()}, best);
      farthest = Max(farthest, side.magnitude());
      position = Add(position, all(1));
    }
    // A side that is longer than four steps between doubles has one strictly inside it.
    const bool all_split = AllTrue(kTag, Gt(best.hi, Mul(farthest, all(0x1p-50))));
    store(all_split ? best : widest_that_splits(block, i, units), widest, i);
  }
}

// A half line is cut at 0, 1, 2, 4, 16, 256 ..., which reaches any scale in a dozen rounds.
HWY_INLINE Doubles cut_of_half_line(Doubles lo) {
  return IfThenZeroElse(negative(lo), Max(all(1), Mul(lo, Max(lo, all(2)))));
}

HWY_INLINE Doubles cut_point(Intervals side, double share) {
  Doubles cut = Add(Mul(side.lo(), all(1 - share)), Mul(side.hi, all(share)));
  if (HWY_UNLIKELY(any(Eq(side.magnitude(), all(kInfinity))))) {
    cut = IfThenElse(
        Eq(side.hi, all(kInfinity)), cut_of_half_line(side.lo()),
        IfThenElse(Eq(side.neg_lo, all(kInfinity)), Neg(cut_of_half_line(Neg(side.hi))), cut));
  }
  return Max(next_double(side.lo()), Min(cut, Neg(next_double(Neg(side.hi)))));
}

void halve(Columns out, const Block& block, const double* along, double share) {
  const auto [axes, columns, count] = block;
  for (std::size_t axis = 0; axis < axes->dimension(); ++axis) {
    const Column from = columns[axis], to = out[axis];
    const bool is_integer = axes->variables()[axis].is_integer();
    const Doubles position = all(static_cast<double>(axis));
    for (std::size_t i = 0; i < count; i += kWidth) {
      const Intervals side = load(from, i);
      const Flags is_cut = Eq(LoadU(kTag, along + i), position);
      Doubles end = cut_point(side, share);
      Doubles start = end;
      if (is_integer) {
        end = floor_of(end);
        start = IfThenElse(are_countable(point(end)), Add(end, all(1)), end);
      }
      StoreInterleaved2(side.neg_lo, IfThenElse(is_cut, Neg(start), side.neg_lo), kTag,
                        to.neg_lo + 2 * i);
      StoreInterleaved2(IfThenElse(is_cut, end, side.hi), side.hi, kTag, to.hi + 2 * i);
    }
  }
}

// Moves the chosen lanes to the front. Highway 1.0's own `Compress` builds its table on the stack
// at every call, which takes many times as long as the move.
class Compressor {
 public:
  HWY_INLINE explicit Compressor(unsigned chosen) : chosen_(chosen) {}

  HWY_INLINE Doubles operator()(Doubles x) const {
#if HWY_TARGET == HWY_AVX3
    return Doubles{_mm512_mask_compress_pd(x.raw, static_cast<__mmask8>(chosen_), x.raw)};
#elif HWY_TARGET == HWY_SCALAR
    return chosen_ != 0 ? x : all(0);
#else
    static constexpr auto kOrders = [] {
      std::array<std::array<std::int64_t, kWidth>, 1U << kWidth> orders{};
      for (unsigned chosen = 0; chosen < orders.size(); ++chosen) {
        for (unsigned lane = 0, next = 0; lane < kWidth; ++lane) {
          if ((chosen >> lane & 1) != 0) orders[chosen][next++] = lane;
        }
      }
      return orders;
    }();
    return TableLookupLanes(x, SetTableIndices(kTag, kOrders[chosen_].data()));
#endif
  }

 private:
  unsigned chosen_;
};

void compress(Columns out, const Block& block, LaneMask chosen) {
  const auto [axes, columns, count] = block;
  const std::size_t column_count = axes->column_count();
  LaneMask::Bits bits = chosen.bits();
  for (std::size_t i = 0, kept = 0; bits != 0; i += kWidth, bits >>= kWidth) {
    const auto taken = static_cast<unsigned>(bits & ((1U << kWidth) - 1));
    const Compressor pack(taken);
    for (std::size_t column = 0; column < column_count; ++column) {
      const Intervals side = load(columns[column], i);
      store({pack(side.neg_lo), pack(side.hi)}, out[column], kept);
    }
    kept += hwy::PopCount(taken);
  }
}

// The lower bound of a width is the negated upper bound of lo - hi.
Interval sum_volumes(const Block& block, const Block& next) {
  const auto [axes, columns, count] = block;
  constexpr std::size_t kAhead = 2 * kBlockLanes;
  Intervals sums{all(0), all(0)};
  for (std::size_t i = 0; i < count; i += kWidth) {
    Intervals volume{all(-1), all(1)};
    for (std::size_t axis = 0; axis < axes->dimension(); ++axis) {
      const Intervals side = load(columns[axis], i);
      i + kAhead < count ? prefetch(columns[axis], i + kAhead)
                         : prefetch(next[axis], std::min(i + kAhead - count, next.count));
      const Doubles least = Min(Neg(Sub(side.lo(), side.hi)), all(kLargest));
      const Doubles narrowest =
          IfThenElse(Eq(side.magnitude(), all(kInfinity)), all(kInfinity), least);
      volume = {bound_product(volume.neg_lo, narrowest), bound_product(volume.hi, side.width())};
    }
    const Flags is_box = FirstN(kTag, std::min(count - i, kWidth));
    sums = add(sums, {IfThenElseZero(is_box, volume.neg_lo), IfThenElseZero(is_box, volume.hi)});
  }
  return {std::min(-GetLane(SumOfLanes(kTag, sums.neg_lo)), kLargest),
          GetLane(SumOfLanes(kTag, sums.hi))};
}

constexpr BoxKernels kBoxKernels{widen_within, split_around, find_widest,
                                 halve,        compress,     sum_volumes};

}  // namespace
}  // namespace pav::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
const pav::BoxKernels& pav::box_kernels() { return PAV_AT_SIMD_LEVEL(kBoxKernels); }
#endif
