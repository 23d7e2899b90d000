// Interval arithmetic on one vector of lanes, compiled once for each instruction set.
//
// With rounding upward, each stored bound (-lo and hi) is at least the exact one. Neither can be
// -inf, so a sum is never inf - inf. An empty lane has NaN in both bounds, and stays so.
#if defined(PAV_VECTOR_INTERVAL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PAV_VECTOR_INTERVAL_INL
#undef PAV_VECTOR_INTERVAL_INL
#else
#define PAV_VECTOR_INTERVAL_INL
#endif

#include <hwy/highway.h>

#include "stdlib/interval/lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace pav::HWY_NAMESPACE {

using namespace hwy::HWY_NAMESPACE;

using Tag = ScalableTag<double>;
using Doubles = Vec<Tag>;
using Flags = Mask<Tag>;
inline constexpr Tag kTag;
inline constexpr std::size_t kWidth = MaxLanes(kTag);

HWY_INLINE Doubles all(double x) { return Set(kTag, x); }
HWY_INLINE bool any(Flags flags) { return !AllFalse(kTag, flags); }
HWY_INLINE Flags negative(Doubles x) { return Lt(x, all(0)); }
HWY_INLINE Flags positive(Doubles x) { return Gt(x, all(0)); }
HWY_INLINE Flags no_flags() { return negative(all(0)); }
HWY_INLINE Flags uniform(bool flag) { return negative(all(flag ? -1 : 0)); }

HWY_INLINE unsigned bits_of(Flags flags) {
  std::uint8_t bits[8] = {};
  StoreMaskBits(kTag, flags, bits);
  return bits[0];
}

// Reads a mask one vector at a time.
class FlagReader {
 public:
  explicit FlagReader(LaneMask mask) : bits_(mask.bits()) {}
  HWY_INLINE Flags next() {
    const std::uint8_t bits[8] = {static_cast<std::uint8_t>(bits_ & ((1U << kWidth) - 1))};
    bits_ >>= kWidth;
    return LoadMaskBits(kTag, bits);
  }

 private:
  LaneMask::Bits bits_;
};

// Builds a mask one vector at a time.
class FlagWriter {
 public:
  HWY_INLINE void put(std::size_t lane, Flags flags) {
    const std::uint64_t bits = std::uint64_t{bits_of(flags)} << lane % 64;
    (lane < 64 ? low_ : high_) |= bits;
  }
  LaneMask mask(std::size_t lanes) const {
    return LaneMask(LaneMask::Bits{high_} << 64 | low_) & LaneMask::first(lanes);
  }

 private:
  std::uint64_t low_ = 0;
  std::uint64_t high_ = 0;
};

struct Intervals {
  Doubles neg_lo;
  Doubles hi;

  HWY_INLINE Doubles lo() const { return Neg(neg_lo); }
  HWY_INLINE Doubles width() const { return Add(neg_lo, hi); }
  HWY_INLINE Doubles magnitude() const { return Max(neg_lo, hi); }
  HWY_INLINE Flags is_empty() const { return IsNaN(hi); }
  HWY_INLINE Flags has_zero() const { return And(Ge(neg_lo, all(0)), Ge(hi, all(0))); }
};

HWY_INLINE Intervals load(Column column, std::size_t lane) {
  return {LoadU(kTag, column.neg_lo + lane), LoadU(kTag, column.hi + lane)};
}
HWY_INLINE void store(Intervals a, Column column, std::size_t lane) {
  StoreU(a.neg_lo, kTag, column.neg_lo + lane);
  StoreU(a.hi, kTag, column.hi + lane);
}
HWY_INLINE Intervals all(Interval a) { return {all(-a.lo), all(a.hi)}; }
HWY_INLINE Intervals point(Doubles x) { return {Neg(x), x}; }

HWY_INLINE Intervals choose(Flags flags, Intervals yes, Intervals no) {
  return {IfThenElse(flags, yes.neg_lo, no.neg_lo), IfThenElse(flags, yes.hi, no.hi)};
}
HWY_INLINE Intervals empty_where(Flags flags, Intervals a) {
  return choose(flags, {all(kNaN), all(kNaN)}, a);
}
HWY_INLINE Intervals empty_unless(Flags flags, Intervals a) {
  return choose(flags, a, {all(kNaN), all(kNaN)});
}

// False for an empty lane, as every comparison with NaN is.
HWY_INLINE Flags meets(Intervals a, Intervals b) { return And(Le(a.lo(), b.hi), Le(b.lo(), a.hi)); }

HWY_INLINE Intervals meet(Intervals a, Intervals b) {
  return empty_unless(meets(a, b), {Min(a.neg_lo, b.neg_lo), Min(a.hi, b.hi)});
}

HWY_INLINE Intervals join(Intervals a, Intervals b) {
  return choose(a.is_empty(), b,
                choose(b.is_empty(), a, {Max(a.neg_lo, b.neg_lo), Max(a.hi, b.hi)}));
}

// The rounded mean of the bounds lies between them unless it underflows, hence the clamp.
HWY_INLINE Doubles middle(Intervals a) {
  const Doubles lo = Max(a.lo(), all(-kLargest));
  const Doubles hi = Min(a.hi, all(kLargest));
  return Max(lo, Min(hi, Add(Mul(lo, all(0.5)), Mul(hi, all(0.5)))));
}

HWY_INLINE Intervals neg(Intervals a) { return {a.hi, a.neg_lo}; }
HWY_INLINE Intervals add(Intervals a, Intervals b) {
  return {Add(a.neg_lo, b.neg_lo), Add(a.hi, b.hi)};
}
HWY_INLINE Intervals sub(Intervals a, Intervals b) { return add(a, neg(b)); }

// An infinite bound is no member, so zero times it is zero.
HWY_INLINE Doubles bound_product(Doubles a, Doubles b) {
  const Doubles product = Mul(a, b);
  return IfThenElseZero(Eq(product, product), product);
}

// Each bound of `a` meets the bound of `b` that its sign makes extreme.
template <bool kAreBounded>
HWY_INLINE Intervals mul_by_signs(Intervals a, Intervals b) {
  const Intervals by_hi = choose(negative(a.hi), neg(b), b);
  const Intervals by_lo = choose(negative(a.neg_lo), b, neg(b));
  const auto greater = [&](Doubles of_hi, Doubles of_lo) HWY_ATTR {
    const Doubles hi = Abs(a.hi), lo = Abs(a.neg_lo);
    return kAreBounded ? Max(Mul(hi, of_hi), Mul(lo, of_lo))
                       : Max(bound_product(hi, of_hi), bound_product(lo, of_lo));
  };
  return {greater(by_hi.neg_lo, by_lo.neg_lo), greater(by_hi.hi, by_lo.hi)};
}

// The sum of the widths is finite only if no lane is empty or unbounded.
HWY_INLINE Intervals mul(Intervals a, Intervals b) {
  if (HWY_LIKELY(AllTrue(kTag, Lt(Add(a.width(), b.width()), all(kInfinity)))))
    return mul_by_signs<true>(a, b);
  return empty_unless(And(Eq(a.hi, a.hi), Eq(b.hi, b.hi)), mul_by_signs<false>(a, b));
}

// For a finite factor, and lanes that are not empty.
HWY_INLINE Intervals mul(Doubles factor, Intervals a) {
  const Intervals turned = choose(negative(factor), neg(a), a);
  return {bound_product(Abs(factor), turned.neg_lo), bound_product(Abs(factor), turned.hi)};
}

// For a divisor between `least` (which may be +0) and `most` > 0.
HWY_INLINE Intervals div_by_positive(Intervals a, Doubles least, Doubles most) {
  return {Div(a.neg_lo, IfThenElse(positive(a.neg_lo), least, most)),
          Div(a.hi, IfThenElse(positive(a.hi), least, most))};
}

// Right in the lanes where `b` is neither zero nor on both sides of it.
HWY_INLINE Intervals div_by_one_sign(Intervals a, Intervals b) {
  const Flags is_positive = positive(b.hi);
  const Intervals divisor = choose(is_positive, b, neg(b));
  return div_by_positive(choose(is_positive, a, neg(a)), Abs(divisor.neg_lo), divisor.hi);
}

HWY_INLINE Intervals div(Intervals a, Intervals b) {
  const Flags straddles = And(positive(b.neg_lo), positive(b.hi));
  const Intervals quotient = choose(And(straddles, positive(a.magnitude())),
                                    all(Interval::entire()), div_by_one_sign(a, b));
  return empty_unless(Or(positive(b.neg_lo), positive(b.hi)), quotient);
}

// The points of x whose product with some point of y lies in z.
HWY_INLINE Intervals unmul(Intervals x, Intervals y, Intervals z) {
  if (!any(y.has_zero())) return meet(x, div_by_one_sign(z, y));
  const Intervals above =
      empty_unless(positive(y.hi), div_by_positive(z, Abs(Min(y.neg_lo, all(0))), y.hi));
  const Intervals below =
      empty_unless(positive(y.neg_lo), div_by_positive(neg(z), Abs(Min(y.hi, all(0))), y.neg_lo));
  return choose(And(y.has_zero(), z.has_zero()), x, join(meet(x, above), meet(x, below)));
}

HWY_INLINE Intervals abs(Intervals a) {
  const Doubles nearest = Min(a.neg_lo, a.hi);
  return {IfThenZeroElse(positive(nearest), nearest), a.magnitude()};
}

// For lanes with no negative point.
HWY_INLINE Intervals mul_magnitudes(Intervals a, Intervals b) {
  return {Mul(a.neg_lo, b.lo()), Mul(a.hi, b.hi)};
}

HWY_INLINE Intervals sqr(Intervals a) { return mul_magnitudes(abs(a), abs(a)); }

HWY_INLINE Intervals non_negative(Intervals a) {
  return empty_unless(Ge(a.hi, all(0)), {Min(a.neg_lo, all(0)), a.hi});
}

// A root that was rounded up is exact if its square, rounded up too, is the argument; if not, the
// double below it is a lower bound.
HWY_INLINE Intervals sqrt(Intervals a) {
  a = non_negative(a);
  const Doubles root = Sqrt(a.lo());
  const Doubles step = IfThenZeroElse(Eq(Mul(root, root), a.lo()), all(0x1p-1000));
  return {Sub(step, root), Sqrt(a.hi)};
}

}  // namespace pav::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
