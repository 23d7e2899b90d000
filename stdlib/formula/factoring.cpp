#include "stdlib/formula/factoring.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <map>
#include <ranges>

#include "stdlib/base/stop.hpp"
#include "stdlib/formula/exact_polynomial.hpp"
#include "stdlib/interval/number_term.hpp"

namespace pav {
namespace {

// Roots are only hints: what their product misses of the polynomial is added back exactly.
using RootGuess = std::complex<double>;

// Aberth's correction of one root, given Newton's: the other roots repel it.
RootGuess correction_of(RootGuess newton_step, const RootGuess& root,
                        std::span<const RootGuess> roots) {
  RootGuess repulsion = 0;
  for (const RootGuess& other : roots) {
    if (other != root) repulsion += 1.0 / (root - other);
  }
  return newton_step / (1.0 - newton_step * repulsion);
}

// Moves the roots until they settle. `newton_step_at` gives 0 where it can tell no more.
template <class NewtonStep>
void polish(std::vector<RootGuess>& roots, const NewtonStep& newton_step_at) {
  constexpr int kMostSweeps = 100;
  constexpr double kSettled = 0x1p-51;
  for (int sweep = 0, moving = 1; sweep < kMostSweeps && moving > 0; ++sweep) {
    poll_abort();
    moving = 0;
    for (RootGuess& root : roots) {
      const RootGuess step = correction_of(newton_step_at(root), root, roots);
      if (!std::isfinite(std::abs(root - step))) continue;
      moving += std::abs(step) > kSettled * std::abs(root) ? 1 : 0;
      root -= step;
    }
  }
}

struct RoundedValue {
  RootGuess value = 0;
  RootGuess slope = 0;
  double size_of_terms = 0;
};

RoundedValue rounded_value(std::span<const double> coefficients, RootGuess z) {
  RoundedValue at;
  const double size = std::abs(z);
  for (const double coefficient : std::views::reverse(coefficients)) {
    at = {at.value * z + coefficient, at.slope * z + at.value,
          at.size_of_terms * size + std::abs(coefficient)};
  }
  return at;
}

// With enough bits that the terms can cancel to nothing.
class PreciseNewtonStep {
 public:
  explicit PreciseNewtonStep(const ExactPolynomial& p) {
    for (const Rational& coefficient : std::views::reverse(p))
      coefficients_.emplace_back(coefficient, kBits);
  }

  RootGuess operator()(RootGuess z) const {
    const mpf_class x(z.real(), kBits), y(z.imag(), kBits), nought(0, kBits);
    mpf_class a = nought, b = nought, c = nought, d = nought;  // a + b i, and its slope c + d i
    mpf_class next = nought;
    for (const mpf_class& coefficient : coefficients_) {
      next = c * x - d * y + a, d = c * y + d * x + b, c = next;
      next = a * x - b * y + coefficient, b = a * y + b * x, a = next;
    }
    const mpf_class norm = c * c + d * d;
    if (norm == 0) return 0;
    return {mpf_class((a * c + b * d) / norm).get_d(), mpf_class((b * c - a * d) / norm).get_d()};
  }

 private:
  static constexpr mp_bitcnt_t kBits = 768;
  std::vector<mpf_class> coefficients_;
};

std::vector<double> rounded_coefficients(const ExactPolynomial& p) {
  return {std::from_range,
          p | std::views::transform([](const Rational& c) { return enclose(c).lo; })};
}

// Of a polynomial formula at a point.
Interval enclosure_at(const Formula& node, double x) {
  if (node.operands().empty())
    return node.is_constant() ? node.constant().enclosure() : Interval::point(x);
  const Interval first = enclosure_at(node.operands()[0], x);
  return evaluate(node.op(), first,
                  is_unary(node.op()) ? first : enclosure_at(node.operands()[1], x));
}

// The roots, as far as doubles tell, if rounding the terms blurs one that is nearly real. It is no
// matter where `written` is far sharper than those terms, as (x - 1)^9 is.
std::optional<std::vector<RootGuess>> blurred_roots(const ExactPolynomial& p,
                                                    const std::optional<Formula>& written) {
  constexpr double kWorstCondition = 1e5;  // so a plain root is known to about 1e-11 of its size
  constexpr double kNearlyReal = 0.5, kNoise = 0x1p-50, kFarSharper = 0x1p-10;
  const std::vector<double> coefficients = rounded_coefficients(p);
  // A root at 0 is no trouble, and the others have this size in the mean.
  const auto lowest = std::ranges::find_if(coefficients, [](double c) { return c != 0; });
  const std::span<const double> rest(lowest, coefficients.end());
  if (rest.size() < 3) return std::nullopt;
  const auto count = static_cast<double>(rest.size() - 1);
  const double size = std::pow(std::abs(rest.front() / rest.back()), 1 / count);
  if (!std::isnormal(size)) return std::nullopt;
  std::vector<RootGuess> roots;
  roots.reserve(p.size());
  // They start on a circle, turned so that no two are conjugates.
  for (int i = 0; i < count; ++i) roots.push_back(std::polar(size, (6.28 * i + 0.7) / count));
  polish(roots, [&](RootGuess z) {
    const auto [value, slope, size_of_terms] = rounded_value(rest, z);
    return std::abs(value) < kNoise * size_of_terms ? 0 : value / slope;
  });
  const auto is_blurred = [&](RootGuess z) {
    const RoundedValue at = rounded_value(rest, z);
    if (!(std::abs(z.imag()) < kNearlyReal * std::abs(z) &&
          at.size_of_terms > kWorstCondition * std::abs(z * at.slope)))
      return false;
    if (!written) return true;
    // The value at a short double might be exact by chance.
    const double x = z.real() * (1 + 0x1.5555p-33);
    return enclosure_at(*written, x).width() >
           kFarSharper * kNoise * rounded_value(coefficients, x).size_of_terms;
  };
  if (std::ranges::none_of(roots, is_blurred)) return std::nullopt;
  roots.resize(p.size() - 1, 0);
  return roots;
}

// For a leading coefficient of 1 and no repeated root. With roots that are right to a double, the
// remainder is as small as the product is at the next double. Nothing if they were not found so.
std::optional<Formula> product_and_remainder(const ExactPolynomial& p, Variable x) {
  std::optional<std::vector<RootGuess>> roots = blurred_roots(p, std::nullopt);
  if (!roots) return newton_form(p, x);
  constexpr double kReal = 0x1p-44, kSmallRemainder = 1e-12;
  const auto is_real = [](RootGuess z) { return std::abs(z.imag()) <= kReal * std::abs(z); };
  polish(*roots, PreciseNewtonStep(p));
  ExactPolynomial exact{1};
  Formula product = 1.0;
  for (const RootGuess z : *roots) {
    const Rational a = z.real(), b = z.imag();
    if (is_real(z)) {
      exact = exact * ExactPolynomial{-a, 1};
      product = product * (x - Formula(z.real()));
    } else if (b > 0) {
      exact = exact * ExactPolynomial{a * a + b * b, -2 * a, 1};
      product = product * (Formula::apply(Op::Sqr, x - Formula(z.real())) +
                           NumberAlgebra::from_rational(b * b));
    }
  }
  const ExactPolynomial remainder = p - exact;
  const std::vector<double> of_whole = rounded_coefficients(p),
                            of_remainder = rounded_coefficients(remainder);
  const auto is_small_at = [&](RootGuess z) {
    return rounded_value(of_remainder, z).size_of_terms <=
           kSmallRemainder * rounded_value(of_whole, z).size_of_terms;
  };
  if (exact.size() != p.size() || !std::ranges::all_of(*roots, is_small_at)) return std::nullopt;
  const std::vector points(std::from_range,
                           *roots | std::views::transform([](RootGuess z) { return z.real(); }));
  return product + newton_form(remainder, x, points);
}

std::optional<Formula> factored(const Formula& written, Variable x, const ExactPolynomial& whole) {
  if (!blurred_roots(whole, written)) return std::nullopt;
  Formula product = NumberAlgebra::from_rational(whole.back());
  double power = 0;
  for (const ExactPolynomial& factor : square_free_factors(whole)) {
    const std::optional<Formula> form = product_and_remainder(factor, x);
    if (!form) return std::nullopt;
    product = product * Formula::apply(Op::Pow, *form, ++power);
  }
  return product.printed_as(written);
}

}  // namespace

std::optional<Formula> factored_difference(const Formula& left, const Formula& right) {
  // Each contractor of a search asks again. The sides are held, so that their addresses stay
  // theirs.
  struct Answer {
    Formula left;
    Formula right;
    std::optional<Formula> product;
  };
  constexpr std::size_t kMostRemembered = 256;
  thread_local std::map<std::pair<const void*, const void*>, Answer> answers;
  const std::pair key(left.identity(), right.identity());
  if (const auto known = answers.find(key); known != answers.end()) return known->second.product;
  const auto expanded = expanded_difference(left, right);
  if (!expanded) return std::nullopt;
  if (answers.size() == kMostRemembered) answers.clear();
  Answer answer{left, right, factored(left - right, expanded->first, expanded->second)};
  return answers.emplace(key, std::move(answer)).first->second.product;
}

}  // namespace pav
