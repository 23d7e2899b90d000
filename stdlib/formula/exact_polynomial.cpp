#include "stdlib/formula/exact_polynomial.hpp"

#include <algorithm>
#include <utility>

#include "stdlib/base/stop.hpp"
#include "stdlib/interval/number_term.hpp"

namespace pav {
namespace {

// Euclid's algorithm lengthens the coefficients at each step, so these bound its cost.
constexpr double kHighestExactDegree = 40;
constexpr std::size_t kMostCoefficientBits = 400;

// A quick look, since most formulas are no such polynomial.
struct PolynomialSurvey {
  std::optional<Variable> variable;
  int occurrences = 0;
  int nodes_left = 500;

  // Infinite unless it is one.
  double degree_of(const Formula& node) {
    if (--nodes_left < 0 || !node.is_total()) return kInfinity;
    if (node.is_constant()) return node.constant().is_fraction() ? 0 : kInfinity;
    if (node.is_variable()) {
      if (occurrences++ == 0) variable = node.variable();
      return variable == node.variable() ? 1 : kInfinity;
    }
    const Op op = node.op();
    if (op != Op::Neg && op != Op::Sqr && op != Op::PowInt && (op < Op::Add || op > Op::Div))
      return kInfinity;
    const double a = degree_of(node.operands()[0]);
    if (a > kHighestExactDegree || is_unary(op)) return op == Op::Sqr ? 2 * a : a;
    const Formula& last = node.operands()[1];
    if (op == Op::PowInt) return last.constant().lo() > 0 ? a * last.constant().lo() : kInfinity;
    const double b = degree_of(last);
    if (op == Op::Div) return last.is_constant() ? a + b : kInfinity;
    return op == Op::Mul ? a + b : std::max(a, b);
  }
};

ExactPolynomial trimmed(ExactPolynomial p) {
  while (!p.empty() && p.back() == 0) p.pop_back();
  return p;
}

// Of a formula that has passed the survey.
ExactPolynomial expansion_of(const Formula& node) {
  if (node.is_constant()) return trimmed({NumberAlgebra::rational_of(node.constant())});
  if (node.is_variable()) return {0, 1};
  const ExactPolynomial a = expansion_of(node.operands()[0]), nothing;
  const Formula& last = node.operands().back();
  switch (node.op()) {
    case Op::Neg: return nothing - a;
    case Op::Sqr: return a * a;
    case Op::Add: return a - (nothing - expansion_of(last));
    case Op::Sub: return a - expansion_of(last);
    case Op::Mul: return a * expansion_of(last);
    case Op::Div: return a * ExactPolynomial{1 / NumberAlgebra::rational_of(last.constant())};
    default: {
      ExactPolynomial power = a;
      for (int i = 1; i < last.constant().lo(); ++i) power = power * a;
      return power;
    }
  }
}

ExactPolynomial slope_of(const ExactPolynomial& p) {
  ExactPolynomial slope;
  for (std::size_t i = 1; i < p.size(); ++i) slope.emplace_back(p[i] * i);
  return slope;
}

ExactPolynomial monic(const ExactPolynomial& p) {
  return p.empty() ? p : p * ExactPolynomial{1 / p.back()};
}

struct Division {
  ExactPolynomial quotient;
  ExactPolynomial remainder;
};

Division divided(ExactPolynomial p, const ExactPolynomial& monic_divisor) {
  poll_abort();
  const std::size_t degree = monic_divisor.size() - 1;
  ExactPolynomial quotient(std::max(p.size(), degree) - degree);
  for (std::size_t i = quotient.size(); i-- > 0;) {
    quotient[i] = p[i + degree];
    for (std::size_t j = 0; j <= degree; ++j) p[i + j] -= quotient[i] * monic_divisor[j];
  }
  return {std::move(quotient), trimmed(std::move(p))};
}

ExactPolynomial greatest_common_divisor(ExactPolynomial a, ExactPolynomial b) {
  while (!b.empty()) {
    b = monic(b);
    a = std::exchange(b, divided(a, b).remainder);
  }
  return monic(a);
}

}  // namespace

ExactPolynomial operator-(ExactPolynomial a, const ExactPolynomial& b) {
  a.resize(std::max(a.size(), b.size()));
  for (std::size_t i = 0; i < b.size(); ++i) a[i] -= b[i];
  return trimmed(std::move(a));
}

ExactPolynomial operator*(const ExactPolynomial& a, const ExactPolynomial& b) {
  poll_abort();
  ExactPolynomial product(a.size() + b.size());
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j) product[i + j] += a[i] * b[j];
  }
  return trimmed(std::move(product));
}

std::optional<std::pair<Variable, ExactPolynomial>> expanded_difference(const Formula& left,
                                                                        const Formula& right) {
  PolynomialSurvey survey;
  if (survey.degree_of(left) > kHighestExactDegree ||
      survey.degree_of(right) > kHighestExactDegree || survey.occurrences < 2)
    return std::nullopt;
  ExactPolynomial difference = expansion_of(left) - expansion_of(right);
  const auto is_long = [](const Rational& x) {
    return std::max(mpz_sizeinbase(x.get_num_mpz_t(), 2), mpz_sizeinbase(x.get_den_mpz_t(), 2)) >
           kMostCoefficientBits;
  };
  if (std::ranges::any_of(difference, is_long)) return std::nullopt;
  return std::pair(*survey.variable, std::move(difference));
}

// Yun's algorithm.
std::vector<ExactPolynomial> square_free_factors(const ExactPolynomial& whole) {
  ExactPolynomial rest = monic(whole), slope = slope_of(rest);
  std::vector<ExactPolynomial> factors;
  for (ExactPolynomial common = greatest_common_divisor(rest, slope);;) {
    rest = divided(rest, common).quotient;
    if (rest.size() <= 1) return factors;
    slope = divided(slope, common).quotient - slope_of(rest);
    common = factors.emplace_back(greatest_common_divisor(rest, slope));
  }
}

Formula newton_form(ExactPolynomial polynomial, Variable x, std::span<const double> points) {
  if (polynomial.empty()) return 0.0;
  const double point = points.empty() ? 0 : points[0];
  auto [quotient, remainder] = divided(std::move(polynomial), {-point, 1});
  const Formula rest = newton_form(std::move(quotient), x, points.subspan(points.empty() ? 0 : 1));
  return (x - Formula(point)) * rest +
         NumberAlgebra::from_rational(remainder.empty() ? 0 : remainder[0]);
}

}  // namespace pav
