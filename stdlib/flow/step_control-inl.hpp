// Chooses the order and the length of each lane's steps. No bound rests on anything here.
#if defined(PAV_STEP_CONTROL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PAV_STEP_CONTROL_INL
#undef PAV_STEP_CONTROL_INL
#else
#define PAV_STEP_CONTROL_INL
#endif

#include "stdlib/flow/carried_set-inl.hpp"
#include "stdlib/flow/series-inl.hpp"
#include "stdlib/interval/vector_piecewise-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pav::HWY_NAMESPACE {

// Rough logarithms and powers of two, read off the bits.
HWY_INLINE Doubles rough_log2(Doubles x) {
  const RebindToUnsigned<Tag> bits;
  const Doubles shifted = Or(BitCast(kTag, ShiftRight<12>(BitCast(bits, Abs(x)))), all(0x1p52));
  return MulAdd(Sub(shifted, all(0x1p52)), all(0x1p-40), all(-1023));
}
HWY_INLINE Doubles rough_exp2(Doubles x) {
  const RebindToUnsigned<Tag> bits;
  const Doubles biased = Add(Min(Max(x, all(-1000)), all(1000)), all(1023));
  return BitCast(kTag, ShiftLeft<12>(BitCast(bits, MulAdd(biased, all(0x1p40), all(0x1p52)))));
}

class StepControl {
 public:
  static constexpr double kLowestOrder = 5;

  // `series` is that of the present states.
  StepControl(std::size_t n, std::size_t m, const CarriedSet& set, const Series& series)
      : n_(n), m_(m), set_(set), series_(series) {}

  void start(Doubles duration) {
    duration_ = duration;
    rough_steps_ = all(0);
  }

  // For a relative error e, the cheapest order is about -log(e) / 2.
  Doubles order_for(const Intervals* states) {
    size_ = all(kNearlyZero), radius_ = all(0);
    for (std::size_t i = 0; i < n_; ++i) {
      size_ = Max(size_, states[i].magnitude());
      radius_ = Max(radius_, Mul(states[i].width(), all(0.5)));
    }
    Doubles spread = Div(radius_, size_);
    for (std::size_t j = n_; j < m_; ++j) {
      const Ball parameter = set_.input(j);
      spread =
          Max(spread, Div(parameter.rad, MulAdd(parameter.magnitude(), all(16), all(kNearlyZero))));
    }
    accuracy_ = MulAdd(spread, all(kShare), all(kRounding));
    const Doubles order = floor_of(MulAdd(rough_log2(accuracy_), all(-0.35), all(2.5)));
    return IfThenElse(Gt(order, all(kLowestOrder)), Min(order, all(kHighestOrder)),
                      all(kLowestOrder));
  }

  // A length at which the last two terms of the series are as small as the error should be.
  Doubles first_length(Doubles order, std::size_t highest) const {
    Doubles least = all(1000);
    for (std::size_t k = 2; k < highest; ++k) {
      const Doubles power = all(static_cast<double>(k));
      const Flags is_late = And(Lt(power, order), Ge(Add(power, all(2)), order));
      if (!any(is_late)) continue;
      Doubles term = all(0);
      for (std::size_t i = 0; i < n_; ++i) term = Max(term, series_.state(i)[k].magnitude());
      const Doubles room = Sub(rough_log2(Mul(accuracy_, size_)), rough_log2(term));
      least = IfThenElse(is_late, Min(least, Div(room, power)), least);
    }
    return Min(rough_exp2(least), duration_);
  }

  // `excess` is the error over what is allowed, and grows about as the length to the power of the
  // order.
  HWY_INLINE static Doubles better_length(Doubles length, Doubles order, Doubles excess,
                                          Flags is_proved) {
    constexpr double kLogOfAim = -2;
    const Doubles change = Div(Sub(all(kLogOfAim), rough_log2(excess)), order);
    const Doubles most =
        IfThenElse(is_proved, IfThenElse(Le(excess, all(1)), all(2), all(-0.25)), all(-1));
    return Mul(length, rough_exp2(Min(most, Max(change, all(-2)))));
  }

  // Room for the remainder, around the range of a state's polynomial.
  HWY_INLINE Doubles margin_for(Intervals range, Intervals state) const {
    const Doubles rounding =
        Mul(MulAdd(size_, all(0x1p-12), range.magnitude()), all(8 * kRounding));
    return MulAdd(Abs(Sub(range.width(), state.width())), all(0x1p-4), rounding);
  }

  // The error that a remainder may add to a state, whose rate over the step is `rate`. A state that
  // is 0 goes by a small share of the others.
  HWY_INLINE Doubles tolerance(std::size_t i, Doubles length, Doubles order, Intervals rate) const {
    const Ball* const terms = series_.state(i);
    const Doubles gain = Mul(terms[1].rad, length);
    const Doubles spread = Add(MulAdd(radius_, all(0x1p-20), terms[0].rad), gain);
    const Doubles size =
        MulAdd(size_, all(0x1p-10), MulAdd(Abs(terms[1].mid), length, Abs(terms[0].mid)));
    const Doubles lost_anyway =
        IfThenElse(Gt(order, all(1)), Mul(Mul(bending(i), length), all(kShareOfBending)),
                   Mul(gain, all(1.25)));
    const Doubles least =
        IfThenElse(Gt(order, all(2)), Mul(size, all(kRounding)), rough_tolerance(rate));
    return MulAdd(Mul(spread, all(kShare)), Div(length, duration_), Add(lost_anyway, least));
  }

  // For a derivative of a state with respect to its own start.
  HWY_INLINE Doubles slope_tolerance() const { return Mul(accuracy_, all(256)); }

  void count_step(Flags is_smooth) {
    rough_steps_ = IfThenZeroElse(is_smooth, Add(rough_steps_, all(1)));
  }

 private:
  // Over the whole duration, the remainders may add this share to the width of the set.
  static constexpr double kShare = 0x1p-9;
  // They may also add this share of what a step loses by treating the map as linear.
  static constexpr double kShareOfBending = 0.5;
  static constexpr double kRounding = 0x1p-53;
  static constexpr double kNearlyZero = 0x1p-300;

  HWY_INLINE Doubles bending(std::size_t i) const {
    Doubles sum = all(0);
    for (std::size_t j = 0; j < m_; ++j) {
      const Doubles radius = j < n_ ? series_.state(j)[0].rad : set_.input(j).rad;
      sum = MulAdd(series_.variation(i, j)[1].rad, radius, sum);
    }
    return sum;
  }

  // Steps over a kink or a jump are of low order, so the longer a run of them is, the more they are
  // let off.
  HWY_INLINE Doubles rough_tolerance(Intervals rate) const {
    const Doubles share = rough_exp2(Min(MulAdd(rough_steps_, all(0.5), all(-38)), all(-12)));
    return Mul(share, Max(size_, Mul(rate.magnitude(), duration_)));
  }

  Doubles duration_;
  Doubles rough_steps_;  // in a row
  Doubles size_;         // of the largest state
  Doubles radius_;       // of the widest
  Doubles accuracy_;     // relative

  std::size_t n_;
  std::size_t m_;
  const CarriedSet& set_;
  const Series& series_;
};

}  // namespace pav::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
