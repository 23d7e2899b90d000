// Runs the recurrences on one vector of lanes.
#if defined(PAV_SERIES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PAV_SERIES_INL
#undef PAV_SERIES_INL
#else
#define PAV_SERIES_INL
#endif

#include "stdlib/flow/recurrences.hpp"
#include "stdlib/formula/evaluation.hpp"
#include "stdlib/interval/ball-inl.hpp"
#include "stdlib/interval/rounding.hpp"

HWY_BEFORE_NAMESPACE();
namespace pav::HWY_NAMESPACE {

inline constexpr std::size_t kHighestOrder = 20;

// Encloses the Taylor coefficients of the solutions from all the points of a box, and those of
// their derivatives with respect to that point and the parameters. Beyond order 1 they hold only
// where the rates are smooth over the box. Where they are Lipschitz, so do order 2 of the states,
// almost everywhere, and order 1 of the derivatives, as slopes.
class Series {
 public:
  Series(Scratch& scratch, const flow::Recurrences& recurrences, bool has_variations)
      : recurrences_(recurrences),
        values_(scratch, recurrences.tape, kWidth),
        terms_(scratch.array<Ball>(recurrences.series_count * kLength).data()),
        variations_(scratch
                        .array<Ball>(has_variations ? kLength * recurrences.state_count *
                                                          recurrences.input_count
                                                    : 0)
                        .data()) {}

  // `direction` is -1 to go back in time.
  void start(const Intervals* parameters, double direction) {
    direction_ = direction;
    for (std::size_t j = recurrences_.state_count; j < recurrences_.input_count; ++j)
      store(parameters[j - recurrences_.state_count], values_.input(j), 0);
    evaluate(recurrences_.fixed);
  }

  // Up to and including these orders; `variation_order` is at most `order`, and 0 for none.
  void expand(const Intervals* states, std::size_t order, std::size_t variation_order) {
    const std::size_t n = recurrences_.state_count;
    for (std::size_t i = 0; i < n; ++i) store(states[i], values_.input(i), 0);
    prepare(order);
    evaluate(recurrences_.of_rates);
    for (std::size_t k = 0; k < order; ++k) {
      if (k > 0) apply(recurrences_.of_rates.rules, k);
      const Ball factor = inverse(k + 1, direction_);
      for (std::size_t i = 0; i < n; ++i)
        state(i)[k + 1] = mul(series(recurrences_.rates[i].series)[k], factor);
    }
    if (variation_order > 0) expand_variations(variation_order);
  }

  HWY_INLINE Ball* state(std::size_t i) const { return series(i); }
  HWY_INLINE Ball* variation(std::size_t i, std::size_t j) const {
    return variations_ + (i * recurrences_.input_count + j) * kLength;
  }

  // Coefficient 1, at those points where the rate is defined.
  HWY_INLINE Intervals rate(std::size_t i) const {
    const Intervals value = load(values_[recurrences_.rates[i].slot], 0);
    return direction_ > 0 ? value : neg(value);
  }

  HWY_INLINE Flags is_smooth() const { return holds(recurrences_.is_smooth); }
  HWY_INLINE Flags is_lipschitz() const { return holds(recurrences_.is_lipschitz); }

 private:
  static constexpr std::size_t kLength = kHighestOrder + 1;

  HWY_INLINE Ball* series(flow::SeriesId id) const { return terms_ + id * kLength; }

  HWY_INLINE Flags holds(std::optional<Slot> indicator) const {
    return indicator ? Ge(load(values_[*indicator], 0).lo(), all(1)) : uniform(true);
  }

  // The quotient is rounded up, by less than 2^-52 of itself.
  HWY_INLINE static Ball inverse(std::size_t k, double sign) {
    const double quotient = 1 / pinned(static_cast<double>(k));
    return {all(sign * quotient), all(std::has_single_bit(k) ? 0 : quotient * 0x1p-52)};
  }

  // The series that have no rule keep these zeros.
  void prepare(std::size_t order) {
    for (; zeroed_ <= order; ++zeroed_) {
      for (flow::SeriesId id = 0; id < recurrences_.series_count; ++id)
        series(id)[zeroed_] = exactly(all(0));
    }
  }

  void evaluate(const flow::Recurrences::Stage& stage) {
    values_.forget(stage.cone);
    values_.run(stage.cone);
    for (const auto [id, slot] : stage.starts) series(id)[0] = ball_of(load(values_[slot], 0));
  }

  HWY_INLINE void apply(const std::vector<flow::Rule>& rules, std::size_t k) const {
    using Kind = flow::Rule::Kind;
    for (const flow::Rule& rule : rules) {
      const Ball *const x = series(rule.x), *const y = series(rule.y);
      Ball* const out = series(rule.out);
      switch (rule.kind) {
        case Kind::Copy: out[k] = x[k]; break;
        case Kind::Negate: out[k] = neg(x[k]); break;
        case Kind::Add: out[k] = add(x[k], y[k]); break;
        case Kind::Subtract: out[k] = add(x[k], neg(y[k])); break;
        case Kind::Scale: out[k] = mul(x[k], y[0]); break;
        case Kind::Multiply: out[k] = BallSum().add_convolution(x, y, 0, k + 1, k).total(); break;
        case Kind::Square: {
          const Ball half = BallSum().add_convolution(x, x, 0, (k + 1) / 2, k).total();
          BallSum sum({Add(half.mid, half.mid), Add(half.rad, half.rad)});
          out[k] = (k % 2 == 0 ? sum.add_product(x[k / 2], x[k / 2]) : sum).total();
          break;
        }
        case Kind::Divide:
          out[k] = mul(BallSum(neg(x[k])).add_convolution(y, out, 1, k + 1, k).total(),
                       neg(series(rule.z)[0]));
          break;
        case Kind::Weigh:
          out[k] = BallSum().add_product(x[k], all(static_cast<double>(k))).total();
          break;
        case Kind::Chain:
          out[k] = mul(BallSum().add_convolution(x, y, 1, k + 1, k).total(), inverse(k, 1));
          break;
        case Kind::Select: out[k] = choose(Eq(series(rule.z)[0].mid, all(1)), x[k], y[k]); break;
      }
    }
  }

  // V' = J V, from the identity. The rows of V for the parameters stay those of the identity.
  void expand_variations(std::size_t order) {
    const std::size_t n = recurrences_.state_count, m = recurrences_.input_count;
    evaluate(recurrences_.of_slopes);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < m; ++j) variation(i, j)[0] = exactly(all(i == j ? 1 : 0));
    }
    for (std::size_t k = 0; k < order; ++k) {
      if (k > 0) apply(recurrences_.of_slopes.rules, k);
      const Ball factor = inverse(k + 1, direction_);
      for (std::size_t i = 0; i < n; ++i) {
        for (std::size_t j = 0; j < m; ++j) {
          BallSum sum;
          for (const auto [column, id, is_flat] : recurrences_.slopes[i]) {
            if (column == j) sum.add(series(id)[k]);
            if (column >= n || k == 0) continue;
            sum.add_convolution(series(id), variation(column, j), 0, is_flat ? 1 : k, k);
          }
          variation(i, j)[k + 1] = mul(sum.total(), factor);
        }
      }
    }
  }

  const flow::Recurrences& recurrences_;
  Evaluation values_;
  Ball* terms_;
  Ball* variations_;
  double direction_ = 1;
  std::size_t zeroed_ = 1;
};

}  // namespace pav::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
