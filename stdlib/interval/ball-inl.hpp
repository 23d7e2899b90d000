// Intervals as a middle and a radius, on one vector of lanes. A product then needs no test of a
// sign, and exceeds the exact one only by the product of the radii.
//
// All of it rounds upward. An overflow or an empty operand makes the radius infinite or NaN, so a
// result is used only after a test that it is finite.
#if defined(PAV_BALL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PAV_BALL_INL
#undef PAV_BALL_INL
#else
#define PAV_BALL_INL
#endif

#include "stdlib/interval/vector_interval-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pav::HWY_NAMESPACE {

struct Ball {
  Doubles mid;
  Doubles rad;

  HWY_INLINE Doubles magnitude() const { return Add(Abs(mid), rad); }
  HWY_INLINE Intervals ends() const { return {Sub(rad, mid), Add(mid, rad)}; }
};

HWY_INLINE Flags is_finite(Doubles bound) { return Lt(bound, all(kInfinity)); }

// Any middle will do, since the radius is measured from it. An empty lane gives NaN.
HWY_INLINE Ball ball_of(Intervals a) {
  const Doubles mid = Mul(Sub(a.hi, a.neg_lo), all(0.5));
  const Doubles rad = Max(Sub(a.hi, mid), Add(mid, a.neg_lo));
  return {mid, IfThenElse(is_finite(Abs(mid)), rad, all(kNaN))};
}
HWY_INLINE Ball exactly(Doubles x) { return {x, all(0)}; }
HWY_INLINE Ball choose(Flags flags, Ball yes, Ball no) {
  return {IfThenElse(flags, yes.mid, no.mid), IfThenElse(flags, yes.rad, no.rad)};
}
HWY_INLINE Ball neg(Ball a) { return {Neg(a.mid), a.rad}; }

// The sum of the middles' products is bounded from both sides, and the gap joins the radius.
class BallSum {
 public:
  HWY_INLINE BallSum() : up_(all(0)), down_(all(0)), first_(all(0)), second_(all(0)) {}
  HWY_INLINE explicit BallSum(Ball a)
      : up_(a.mid), down_(Neg(a.mid)), first_(a.rad), second_(all(0)) {}

  HWY_INLINE BallSum& add(Ball a) {
    up_ = Add(up_, a.mid);
    down_ = Sub(down_, a.mid);
    first_ = Add(first_, a.rad);
    return *this;
  }
  HWY_INLINE BallSum& add_product(Ball a, Doubles b) {
    up_ = MulAdd(a.mid, b, up_);
    down_ = MulAdd(Neg(a.mid), b, down_);
    first_ = MulAdd(a.rad, Abs(b), first_);
    return *this;
  }
  HWY_INLINE BallSum& add_product(Ball a, Ball b) {
    second_ = MulAdd(a.magnitude(), b.rad, second_);
    return add_product(a, b.mid);
  }

  // The products a[j] b[k - j], for j from `first` up to but not including `end`.
  HWY_INLINE BallSum& add_convolution(const Ball* a, const Ball* b, std::size_t first,
                                      std::size_t end, std::size_t k) {
    for (std::size_t j = first; j < end; ++j) add_product(a[j], b[k - j]);
    return *this;
  }

  HWY_INLINE Ball total() const { return {up_, Add(Add(first_, second_), Add(up_, down_))}; }

 private:
  Doubles up_;
  Doubles down_;  // negated
  Doubles first_;
  Doubles second_;
};

HWY_INLINE Ball add(Ball a, Ball b) { return BallSum(a).add(b).total(); }
HWY_INLINE Ball mul(Ball a, Ball b) { return BallSum().add_product(a, b).total(); }

}  // namespace pav::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
