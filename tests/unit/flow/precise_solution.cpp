#include "tests/unit/flow/precise_solution.hpp"

#include "tests/unit/exact.hpp"

namespace pav::testing {
namespace {

using Series = std::vector<Precise>;

Series constant_like(const Series& a, const Precise& value) {
  Series result(a.size());
  result[0] = value;
  return result;
}

Series termwise(Op op, Series a, const Series& b) {
  for (std::size_t k = 0; k < a.size(); ++k) a[k] = precisely(op, a[k], b[k]);
  return a;
}
Series operator+(const Series& a, const Series& b) { return termwise(Op::Add, a, b); }
Series operator-(const Series& a, const Series& b) { return termwise(Op::Sub, a, b); }

Series operator*(const Series& a, const Series& b) {
  Series product(a.size());
  for (std::size_t k = 0; k < a.size(); ++k) {
    for (std::size_t j = 0; j <= k; ++j) product[k] = product[k] + a[j] * b[k - j];
  }
  return product;
}

Series operator/(Series a, const Series& b) {
  for (std::size_t k = 0; k < a.size(); ++k) {
    for (std::size_t j = 0; j < k; ++j) a[k] = a[k] - a[j] * b[k - j];
    a[k] = a[k] / b[0];
  }
  return a;
}

// Its last term is wrong, and `integral` drops that.
Series derivative(Series a) {
  for (std::size_t k = 1; k < a.size(); ++k) a[k - 1] = a[k] * static_cast<double>(k);
  return a;
}

Series integral(const Precise& start, const Series& a) {
  Series result = constant_like(a, start);
  for (std::size_t k = 1; k < a.size(); ++k) result[k] = a[k - 1] / static_cast<double>(k);
  return result;
}

Series root(const Series& a) {
  Series result = constant_like(a, precisely(Op::Sqrt, a[0]));
  for (std::size_t k = 1; k < a.size(); ++k) {
    Precise rest = a[k];
    for (std::size_t j = 1; j < k; ++j) rest = rest - result[j] * result[k - j];
    result[k] = rest / (result[0] * 2.0);
  }
  return result;
}

// The sine and cosine, or their hyperbolic kin.
std::pair<Series, Series> waves(const Series& a, bool are_hyperbolic) {
  Series sine = constant_like(a, precisely(are_hyperbolic ? Op::Sinh : Op::Sin, a[0]));
  Series cosine = constant_like(a, precisely(are_hyperbolic ? Op::Cosh : Op::Cos, a[0]));
  const Series slope = derivative(a);
  for (std::size_t k = 1; k < a.size(); ++k) {
    for (std::size_t j = 0; j < k; ++j) {
      sine[k] = sine[k] + slope[j] * cosine[k - 1 - j];
      cosine[k] = cosine[k] + slope[j] * sine[k - 1 - j];
    }
    sine[k] = sine[k] / static_cast<double>(k);
    cosine[k] = cosine[k] / (static_cast<double>(k) * (are_hyperbolic ? 1 : -1));
  }
  return {sine, cosine};
}

// `sides` gets the side of each kink that the series starts on.
Series series_of(Op op, const Series& a, const Series& b, std::vector<bool>& sides) {
  const Series zero(a.size()), one = constant_like(a, 1);
  const auto of = [&](Op other, const Series& x) { return series_of(other, x, x, sides); };
  const auto from_slope = [&](const Series& slope) {
    return integral(precisely(op, a[0], b[0]), slope);
  };
  const auto is_positive = [&](const Precise& x) { return sides.emplace_back(x.rounded() > 0); };
  // Where one side of a `min` or `max` is undefined, so is the whole.
  if (std::isnan(a[0].rounded()) || std::isnan(b[0].rounded())) return a * b;
  switch (op) {
    case Op::Neg: return zero - a;
    case Op::Add: return a + b;
    case Op::Sub: return a - b;
    case Op::Sqr:
    case Op::Mul: return a * b;
    case Op::Div: return a / b;
    case Op::Sqrt: return root(a);
    case Op::Sin:
    case Op::Sinh: return waves(a, op == Op::Sinh).first;
    case Op::Cos:
    case Op::Cosh: return waves(a, op == Op::Cosh).second;
    case Op::Tan: return of(Op::Sin, a) / of(Op::Cos, a);
    case Op::Tanh: return of(Op::Sinh, a) / of(Op::Cosh, a);
    case Op::Exp: return of(Op::Sinh, a) + of(Op::Cosh, a);
    case Op::Log: return from_slope(derivative(a) / a);
    case Op::Asin: return from_slope(derivative(a) / root(one - a * a));
    case Op::Acos: return from_slope(zero - derivative(a) / root(one - a * a));
    case Op::Atan: return from_slope(derivative(a) / (one + a * a));
    case Op::Asinh: return of(Op::Log, a + root(a * a + one));
    case Op::Acosh: return of(Op::Log, a + root(a * a - one));
    case Op::Atanh: return of(Op::Log, root((one + a) / (one - a)));
    case Op::Pow: return of(Op::Exp, b * of(Op::Log, a));
    case Op::Atan2: return from_slope((b * derivative(a) - a * derivative(b)) / (a * a + b * b));
    case Op::Abs: return is_positive(a[0]) ? a : zero - a;
    case Op::Min: return is_positive(a[0] - b[0]) ? b : a;
    case Op::Max: return is_positive(a[0] - b[0]) ? a : b;
    default: break;
  }
  const double exponent = b[0].rounded();
  Series power = one;
  for (int i = 0; i < std::abs(exponent); ++i) power = exponent > 0 ? power * a : power / a;
  return power;
}

struct Expansion {
  std::map<Variable, Series> series;
  std::vector<bool> sides;
};

// Each turn of Picard's iteration gives one more term.
Expansion expansion_at(std::span<const Variable> states, std::span<const Formula> rates,
                       const PrecisePoint& point, std::size_t order) {
  Expansion result;
  for (const auto& [variable, value] : point) result.series[variable] = {value};
  for (std::size_t length = 1; length <= order; ++length) {
    std::map<const void*, Series> known;
    result.sides.clear();
    for (const Formula& node : nodes_of(rates)) {
      known[node.identity()] =
          node.is_constant() ? constant_like(Series(length), node.constant().lo())
          : node.is_variable()
              ? result.series.at(node.variable())
              : series_of(node.op(), known.at(node.operands().front().identity()),
                          known.at(node.operands().back().identity()), result.sides);
    }
    for (auto& [variable, series] : result.series) series.emplace_back();
    for (std::size_t i = 0; i < states.size(); ++i)
      result.series.at(states[i]).back() =
          known.at(rates[i].identity()).back() / static_cast<double>(length);
  }
  return result;
}

PrecisePoint point_after(const Expansion& expansion, double time) {
  PrecisePoint point;
  for (const auto& [variable, series] : expansion.series) {
    Precise& sum = point[variable];
    for (auto term = series.rbegin(); term != series.rend(); ++term) sum = sum * time + *term;
  }
  return point;
}

}  // namespace

Precise precisely(Op op, const Precise& a, const Precise& b) {
  Precise result;
  compute_exactly(op, result.value_->get(), a.value_->get(), b.value_->get(), MPFR_RNDN);
  return result;
}

// A step ends just past a kink, which it finds by halving.
std::optional<PrecisePoint> precise_solution(std::span<const Variable> states,
                                             std::span<const Formula> rates, PrecisePoint point,
                                             double time) {
  constexpr std::size_t kOrder = 14;
  // The later terms need not show it: the rate may be constant, or the time 0.
  for (const auto& [variable, series] : expansion_at(states, rates, point, 1).series) {
    if (std::isnan(series[1].rounded())) return std::nullopt;
  }
  for (int steps = 0; time != 0; ++steps) {
    const Expansion expansion = expansion_at(states, rates, point, kOrder);
    double step = std::clamp(time, -1.0 / 32, 1.0 / 32);
    for (const auto& [variable, series] : expansion.series) {
      while (!(std::abs(series.back().rounded() * std::pow(step, kOrder)) < 1e-22)) {
        if (std::abs(step /= 2) < 0x1p-10 || steps > 200) return std::nullopt;
      }
    }
    const auto crosses = [&](double length) {
      return expansion_at(states, rates, point_after(expansion, length), 1).sides !=
             expansion.sides;
    };
    if (!expansion.sides.empty() && crosses(step)) {
      double before = 0;
      for (double gap = std::copysign(1.0 / 64, step); std::abs(gap) > 0x1p-50; gap /= 2) {
        if (std::abs(before + gap) < std::abs(step))
          (crosses(before + gap) ? step : before) = before + gap;
      }
    }
    point = point_after(expansion, step);
    time -= step;
  }
  return point;
}

}  // namespace pav::testing
