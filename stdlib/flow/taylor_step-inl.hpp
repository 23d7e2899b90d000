// One step of Taylor's method with a proof, on one vector of lanes. Each lane has its own order p
// and length h.
//
// Let X hold the states, and let x_k(B) enclose coefficient k of the solutions from a box B. If
//
//     x_0(X) + x_1(X) s + ... + x_{p-1}(X) s^{p-1} + x_p(E) s^p
//
// lies in the interior of a box E for all s in [0, h], then every solution from X stays in E and
// within that sum: up to its first time on the edge of E, Taylor's theorem would put it in the
// interior. If the rates are Lipschitz on E, it also exists and is unique. The theorem holds for
// any p where they are smooth on E, for p = 2 where they are Lipschitz, and always for p = 1.
#if defined(PAV_TAYLOR_STEP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PAV_TAYLOR_STEP_INL
#undef PAV_TAYLOR_STEP_INL
#else
#define PAV_TAYLOR_STEP_INL
#endif

#include "stdlib/flow/step_control-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pav::HWY_NAMESPACE {

HWY_INLINE Intervals bounded_or_entire(Intervals a) {
  return choose(is_finite(a.width()), a, all(Interval::entire()));
}

// Of two enclosures. They can be disjoint only where no solution is left, and then either is true.
HWY_INLINE Intervals sharper(Intervals a, Intervals b) {
  a = bounded_or_entire(a), b = bounded_or_entire(b);
  return choose(meets(a, b), {Min(a.neg_lo, b.neg_lo), Min(a.hi, b.hi)}, a);
}

class TaylorStep {
 public:
  TaylorStep(Scratch& scratch, const flow::Recurrences& recurrences, bool has_slopes)
      : n_(recurrences.state_count),
        m_(recurrences.input_count),
        has_slopes_(has_slopes),
        set_(scratch, n_, m_, has_slopes),
        at_centre_(scratch, recurrences, false),
        over_states_(scratch, recurrences, true),
        over_step_(scratch, recurrences, has_slopes),
        control_(n_, m_, set_, over_states_),
        states_(scratch.array<Intervals>(n_).data()),
        box_(scratch.array<Intervals>(m_).data()),
        way_(scratch.array<Intervals>(n_).data()),
        margins_(scratch.array<Doubles>(n_).data()),
        remainders_(scratch.array<Ball>(n_).data()),
        of_centre_(scratch.array<Ball>(n_).data()),
        powers_(scratch.array<Ball>(kHighestOrder + 1).data()),
        slopes_(scratch, n_, m_),
        slope_bounds_(scratch, 3, n_),
        slope_remainders_(scratch, n_, m_) {}

  // The inputs are the states and then the parameters. `duration` sets what error a step may add.
  void start(const Intervals* inputs, double direction, Doubles duration) {
    set_.start(inputs);
    for (std::size_t i = 0; i < n_; ++i) states_[i] = inputs[i];
    for (std::size_t j = n_; j < m_; ++j) box_[j] = point(set_.input(j).mid);
    at_centre_.start(box_ + n_, direction);
    over_states_.start(inputs + n_, direction);
    over_step_.start(inputs + n_, direction);
    control_.start(duration);
  }

  HWY_INLINE const CarriedSet& set() const { return set_; }
  HWY_INLINE Intervals state(std::size_t i) const { return states_[i]; }

  // Chooses the orders and expands the states. Returns the lanes in which a rate is undefined at
  // all of them.
  Flags prepare(Flags live) {
    live_ = live;
    order_for_states_ =
        IfThenElse(live, control_.order_for(states_), all(StepControl::kLowestOrder));
    highest_ = static_cast<std::size_t>(GetLane(MaxOfLanes(kTag, order_for_states_)));
    for (std::size_t i = 0; i < n_; ++i) box_[i] = empty_unless(live, point(set_.centre(i)));
    at_centre_.expand(box_, highest_ - 1, 0);
    for (std::size_t i = 0; i < n_; ++i) {
      box_[i] = empty_unless(live, join(states_[i], box_[i]));
      margins_[i] = all(0);
    }
    over_states_.expand(box_, highest_ - 1, highest_ - 1);
    order_for_states_ = limited(order_for_states_, over_states_);
    Flags is_undefined = no_flags();
    for (std::size_t i = 0; i < n_; ++i)
      is_undefined = Or(is_undefined, over_states_.rate(i).is_empty());
    return And(live, is_undefined);
  }

  Doubles first_length() const { return control_.first_length(order_for_states_, highest_); }

  struct Attempt {
    Flags is_good;
    Doubles better_length;
  };

  // Tries to prove the step. It gives the same for a lane whose length has not changed.
  Attempt attempt(Doubles length) {
    length_ = length;
    const Intervals span{all(0), length};
    guess_enclosure(span);
    over_step_.expand(box_, highest_, has_slopes_ ? highest_ : 0);
    order_ = limited(order_for_states_, over_step_);
    Doubles power = all(1);
    for (std::size_t k = 1; k <= highest_; ++k)
      power = IfThenElse(Le(all(static_cast<double>(k)), order_), Mul(power, length), power);
    Flags is_proved = live_;
    Doubles excess = all(0);
    for (std::size_t i = 0; i < n_; ++i) {
      remainders_[i] = last_term(over_step_.state(i));
      way_[i] = polynomial(i, span);
      is_proved =
          And(is_proved, And(Lt(way_[i].neg_lo, box_[i].neg_lo), Lt(way_[i].hi, box_[i].hi)));
      excess = Max(excess, Div(Mul(remainders_[i].rad, power),
                               control_.tolerance(i, length, order_, over_step_.rate(i))));
    }
    if (has_slopes_) is_proved = And(is_proved, bound_slopes(power, excess));
    const Flags is_good = And(is_proved, Le(excess, all(1)));
    for (std::size_t i = 0; i < n_; ++i) {
      const Doubles needed = Mul(remainders_[i].magnitude(), power);
      margins_[i] = IfThenElse(is_good, margins_[i],
                               IfThenElseZero(And(Le(excess, all(1)), is_finite(needed)), needed));
    }
    return {is_good, StepControl::better_length(length, order_, excess, is_proved)};
  }

  // After a good attempt in each live lane. Puts the remainders in the series.
  void accept() {
    for (std::size_t k = 1; k <= highest_; ++k) {
      const Doubles power = all(static_cast<double>(k));
      if (!any(And(live_, Ge(power, order_)))) continue;
      const Flags is_kept = Lt(power, order_), is_last = Eq(power, order_);
      const Ball zero = exactly(all(0));
      for (std::size_t i = 0; i < n_; ++i) {
        Ball& term = at_centre_.state(i)[k];
        term = choose(is_kept, term, choose(is_last, remainders_[i], zero));
        for (std::size_t j = 0; j < m_; ++j) {
          Ball& slope = over_states_.variation(i, j)[k];
          const Doubles rest = has_slopes_ ? slope_remainders_[i][j] : all(0);
          slope = choose(is_kept, slope, {all(0), IfThenElseZero(And(is_last, is_smooth()), rest)});
        }
      }
    }
    control_.count_step(is_smooth());
  }

  HWY_INLINE Flags is_smooth() const { return Gt(order_, all(2)); }
  HWY_INLINE Flags is_lipschitz() const { return Gt(order_, all(1)); }

  // Holds the states all through the step.
  HWY_INLINE Intervals way(std::size_t i) const { return way_[i]; }

  // Encloses the states at these times since the step began, which should be a narrow range, and
  // leaves their slopes in `set`. The polynomial is expanded about the centre by the mean value
  // theorem; the remainder is the same for all points.
  void enclose(Intervals times, Intervals* states) {
    powers_[1] = ball_of(times);
    for (std::size_t k = 2; k <= highest_; ++k)
      powers_[k] = mul(powers_[k / 2], powers_[(k + 1) / 2]);
    for (std::size_t i = 0; i < n_; ++i) {
      of_centre_[i] = sum_of(at_centre_.state(i));
      for (std::size_t j = 0; j < m_; ++j) slopes_[i][j] = sum_of(over_states_.variation(i, j));
    }
    set_.map(of_centre_, slopes_);
    for (std::size_t i = 0; i < n_; ++i)
      states[i] = sharper(polynomial(i, times), set_.image(i).ends());
  }

  // Encloses a state between two times, given enclosures at both. A function strays from its chord
  // by at most an eighth of the squared span times its second derivative, and not at all beyond its
  // ends if it is monotone.
  HWY_INLINE Intervals between(std::size_t i, Intervals times, Intervals first,
                               Intervals last) const {
    const Intervals rate = over_step_.rate(i), bend = over_step_.state(i)[2].ends();
    const Flags is_monotone = Or(Le(rate.neg_lo, all(0)), Le(rate.hi, all(0)));
    const Doubles share = Mul(Mul(times.width(), times.width()), all(0.25));
    const Intervals stray =
        choose(And(is_lipschitz(), is_finite(bend.width())),
               {Mul(Max(bend.hi, all(0)), share), Mul(Max(bend.neg_lo, all(0)), share)},
               all(Interval::entire()));
    const Intervals chord = join(first, last);
    return sharper(polynomial(i, times), choose(is_monotone, chord, add(chord, stray)));
  }

  // To the end of the step, of which `length` is an enclosure.
  void move_on(Intervals length) {
    enclose(length, box_);
    for (std::size_t i = 0; i < n_; ++i) states_[i] = box_[i];
    set_.move_on();
  }

  // Forgets the states beyond `bounds`, in the lanes where that is worth starting from a box again.
  // Returns those lanes. In some, no state may be left.
  Flags clip(const Interval* bounds, Flags live) {
    constexpr double kWorthKeeping = 0.75;
    Flags lanes = no_flags();
    for (std::size_t i = 0; i < n_; ++i) {
      box_[i] = meet(states_[i], all(bounds[i]));
      lanes =
          Or(lanes, AndNot(Ge(box_[i].width(), Mul(states_[i].width(), all(kWorthKeeping))), live));
    }
    if (!any(lanes)) return lanes;
    for (std::size_t i = 0; i < n_; ++i) states_[i] = choose(lanes, box_[i], states_[i]);
    set_.restart_where(lanes, states_);
    return lanes;
  }

 private:
  HWY_INLINE static Doubles limited(Doubles order, const Series& series) {
    return IfThenElse(series.is_smooth(), order,
                      Min(order, IfThenElse(series.is_lipschitz(), all(2), all(1))));
  }

  HWY_INLINE Ball last_term(const Ball* series) const {
    Ball term = series[highest_];
    for (std::size_t k = highest_ - 1;
         k > 0 && any(And(live_, Le(order_, all(static_cast<double>(k))))); --k)
      term = choose(Eq(order_, all(static_cast<double>(k))), series[k], term);
    return term;
  }

  // For times that are not negative.
  HWY_INLINE static Intervals times_span(Intervals a, Intervals span) {
    return {Max(Mul(a.neg_lo, span.lo()), Mul(a.neg_lo, span.hi)),
            Max(Mul(a.hi, span.lo()), Mul(a.hi, span.hi))};
  }

  // By Horner's rule, in plain intervals: a state that sets off inward from a wall stays
  // on its side.
  HWY_INLINE Intervals horner(std::size_t i, Intervals span, Doubles order, Intervals last) const {
    Intervals sum = last;
    for (std::size_t k = highest_ - 1; k > 0; --k) {
      const Intervals term = k == 1 ? over_states_.rate(i) : over_states_.state(i)[k].ends();
      sum = choose(Lt(all(static_cast<double>(k)), order), add(times_span(sum, span), term), sum);
    }
    return add(times_span(sum, span), states_[i]);
  }

  HWY_INLINE Intervals polynomial(std::size_t i, Intervals span) const {
    return horner(i, span, order_,
                  choose(is_lipschitz(), remainders_[i].ends(), over_step_.rate(i)));
  }

  HWY_INLINE Ball sum_of(const Ball* series) const {
    BallSum sum;
    for (std::size_t k = highest_; k > 0; --k) sum.add_product(powers_[k], series[k]);
    return sum.add(series[0]).total();
  }

  void guess_enclosure(Intervals span) {
    for (std::size_t i = 0; i < n_; ++i) {
      const Intervals range = horner(i, span, Max(order_for_states_, all(2)), point(all(0)));
      const Doubles margin = Add(control_.margin_for(range, states_[i]), margins_[i]);
      box_[i] = empty_unless(live_, add(range, {margin, margin}));
    }
  }

  // The derivative V of the step obeys the same theorem, and its remainder is v_p(E) V s^p. So if
  // |P| + |v_p(E)| W h^p < W, where P is its polynomial, then |V| < W all through the step.
  Flags bound_slopes(Doubles power, Doubles& excess) {
    Doubles *const polynomial = slope_bounds_[0], *const bound = slope_bounds_[1],
                   *const next = slope_bounds_[2];
    Flags is_proved = live_;
    for (std::size_t j = 0; j < m_; ++j) {
      Doubles largest = all(0x1p-300);
      for (std::size_t i = 0; i < n_; ++i) {
        Doubles sum = all(0);
        for (std::size_t k = highest_; k-- > 0;) {
          sum = IfThenElseZero(Lt(all(static_cast<double>(k)), order_),
                               MulAdd(sum, length_, over_states_.variation(i, j)[k].magnitude()));
        }
        largest = Max(largest, polynomial[i] = next[i] = sum);
      }
      for (int turn = 0; turn < 2; ++turn) {
        for (std::size_t i = 0; i < n_; ++i)
          bound[i] = MulAdd(next[i], all(1.25), Mul(largest, all(0x1p-20)));
        for (std::size_t i = 0; i < n_; ++i) {
          Doubles rest = j < n_ ? all(0) : last_term(over_step_.variation(i, j)).magnitude();
          for (std::size_t k = 0; k < n_; ++k)
            rest = MulAdd(last_term(over_step_.variation(i, k)).magnitude(), bound[k], rest);
          slope_remainders_[i][j] = rest;
          next[i] = MulAdd(rest, power, polynomial[i]);
        }
      }
      for (std::size_t i = 0; i < n_; ++i) is_proved = And(is_proved, Lt(next[i], bound[i]));
      if (j >= n_) continue;
      const Doubles error = IfThenElseZero(is_smooth(), Mul(slope_remainders_[j][j], power));
      excess = Max(excess, Div(error, control_.slope_tolerance()));
    }
    return Or(is_proved, Not(is_smooth()));
  }

  Flags live_;
  Doubles order_for_states_;
  Doubles order_;
  Doubles length_;
  std::size_t highest_ = 0;  // of the orders

  std::size_t n_;
  std::size_t m_;
  bool has_slopes_;
  CarriedSet set_;
  Series at_centre_;
  Series over_states_;  // and the centre
  Series over_step_;    // E
  StepControl control_;
  Intervals* states_;
  Intervals* box_;  // the last that was expanded
  Intervals* way_;
  Doubles* margins_;  // what the last attempt lacked
  Ball* remainders_;
  Ball* of_centre_;
  Ball* powers_;
  Table<Ball> slopes_;
  Table<Doubles> slope_bounds_;
  Table<Doubles> slope_remainders_;
};

}  // namespace pav::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
