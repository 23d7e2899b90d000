#include "stdlib/formula/exponentials.hpp"

#include <algorithm>
#include <map>

#include "stdlib/formula/rewriting.hpp"

namespace pav {
namespace {

// A sum of multiples of some bases, by their positions. The first base is the number 1.
using Exponent = std::map<std::size_t, Number>;

Exponent plus(Exponent sum, const Number& scale, const Exponent& other) {
  for (const auto& [base, rate] : other) add_to(sum, base, evaluate(Op::Mul, scale, rate));
  return sum;
}

// Only a guide to which exponential is the greater, where `leader` is huge.
double agreement(const Exponent& exponent, const Exponent& leader) {
  double sum = 0;
  for (const auto& [base, rate] : exponent) {
    if (base > 0 && leader.contains(base)) sum += rate.lo() * leader.at(base).lo();
  }
  return sum;
}

// Whether an exponential factor can be taken out through the node.
bool passes_factors(const Formula& node) {
  switch (node.op()) {
    case Op::Neg:
    case Op::Abs:
    case Op::Sqr:
    case Op::Sqrt:
    case Op::Add:
    case Op::Sub:
    case Op::Mul:
    case Op::Div: return true;
    case Op::Pow:
    case Op::PowInt: return is_coefficient(node.operands()[1]);
    default: return false;
  }
}

// False if there are too many nodes to look at.
bool find_exponentials(const Formula& node, std::vector<Formula>& found, int& nodes_left) {
  if (--nodes_left < 0) return false;
  if (node.op() == Op::Exp) found.push_back(node);
  return !passes_factors(node) || std::ranges::all_of(node.operands(), [&](const Formula& operand) {
    return find_exponentials(operand, found, nodes_left);
  });
}

class ExponentialFactoring {
 public:
  explicit ExponentialFactoring(const SameValue& is_same) : is_same_(is_same) {}

  Exponent exponent_of(const Formula& exponential) { return linear(exponential.operands()[0]); }

  // The same value as the node's, which is a logarithm or passes factors.
  Formula led_by(const Exponent& leader, const Formula& node) {
    if (node.op() != Op::Log) return value_of(factored(node, leader));
    const auto [exponent, factor] = factored(node.operands()[0], leader);
    return value_of(exponent) + Formula::apply(Op::Log, factor);
  }

 private:
  struct Product {
    Exponent exponent;
    Formula factor;
  };

  Exponent linear(const Formula& node, int depth = 5) {
    if (is_coefficient(node)) return plus({}, node.constant(), {{0, 1}});
    if (depth > 0 && !node.operands().empty()) {
      const Formula &a = node.operands().front(), &b = node.operands().back();
      const Op op = node.op();
      if (op == Op::Neg) return plus({}, -1, linear(a, depth - 1));
      if (op == Op::Add || op == Op::Sub) {
        const Exponent first = linear(a, depth - 1);
        return plus(first, op == Op::Add ? 1 : -1, linear(b, depth - 1));
      }
      if (op == Op::Mul && is_coefficient(a)) return plus({}, a.constant(), linear(b, depth - 1));
      if (op == Op::Mul && is_coefficient(b)) return plus({}, b.constant(), linear(a, depth - 1));
      if (op == Op::Div && is_coefficient(b) && is_coefficient(1.0 / b))
        return plus({}, (1.0 / b).constant(), linear(a, depth - 1));
    }
    const auto is_it = [&](const Formula& base) { return is_same_(node, base); };
    const std::size_t position = std::ranges::find_if(bases_, is_it) - bases_.begin();
    if (position == bases_.size()) bases_.push_back(node);
    return {{position, 1}};
  }

  Product factored(const Formula& node, const Exponent& leader) {
    if (node.op() == Op::Exp) return {exponent_of(node), 1.0};
    if (!passes_factors(node)) return {{}, node};
    const Op op = node.op();
    const Formula& last = node.operands().back();
    const Product a = factored(node.operands()[0], leader);
    if (is_unary(op)) {
      const double power = op == Op::Sqr ? 2 : op == Op::Sqrt ? 0.5 : 1;
      return {plus({}, power, a.exponent), Formula::apply(op, a.factor)};
    }
    if (op == Op::Pow || op == Op::PowInt)
      return {plus({}, last.constant(), a.exponent), Formula::apply(op, a.factor, last)};
    const Product b = factored(last, leader);
    if (op == Op::Mul || op == Op::Div) {
      return {plus(a.exponent, op == Op::Mul ? 1 : -1, b.exponent),
              Formula::apply(op, a.factor, b.factor)};
    }
    const Exponent gap = plus(b.exponent, -1, a.exponent);
    if (agreement(gap, leader) > 0)
      return {b.exponent, Formula::apply(op, value_of({plus({}, -1, gap), a.factor}), b.factor)};
    return {a.exponent, Formula::apply(op, a.factor, value_of({gap, b.factor}))};
  }

  Formula value_of(const Exponent& exponent) const {
    Formula sum = 0.0;
    for (const auto& [base, rate] : exponent) sum = sum + rate * bases_[base];
    return sum;
  }
  Formula value_of(const Product& product) const {
    if (product.exponent.empty()) return product.factor;
    return Formula::apply(Op::Exp, value_of(product.exponent)) * product.factor;
  }

  const SameValue& is_same_;
  std::vector<Formula> bases_{1.0};
};

}  // namespace

std::vector<SingularBound> bounds_past_overflow(const Formula& node, const SameValue& is_same) {
  constexpr std::size_t kMostLeaders = 4;
  // Well before it overflows, a quotient of exponentials is far sharper in the other form.
  constexpr Range kModerateInQuotient{1e-150, 0x1p16}, kModerate{1e-150, 1e150};
  const Op op = node.op();
  if (op != Op::Log && (op < Op::Add || op > Op::Div)) return {};
  std::vector<Formula> exponentials;
  int nodes_left = 64;
  std::size_t in_earlier = 0;
  for (const Formula& operand : node.operands()) {
    in_earlier = exponentials.size();
    if (!find_exponentials(operand, exponentials, nodes_left) || exponentials.size() == in_earlier)
      return {};
  }
  ExponentialFactoring factoring(is_same);
  std::vector<Exponent> exponents;
  exponents.reserve(exponentials.size());
  for (const Formula& exponential : exponentials)
    exponents.push_back(factoring.exponent_of(exponential));

  // Sums and products of unrelated exponentials are common, and gain nothing.
  const auto meets_an_earlier_one = [&](const Exponent& exponent) {
    return std::ranges::any_of(std::span(exponents).first(in_earlier), [&](const Exponent& other) {
      return op == Op::Mul ? agreement(exponent, other) < 0 : agreement(exponent, other) > 0;
    });
  };
  if (op != Op::Log && op != Op::Div &&
      std::ranges::none_of(std::span(exponents).subspan(in_earlier), meets_an_earlier_one))
    return {};
  std::vector<SingularBound> bounds;
  for (std::size_t i = 0; i < exponentials.size() && bounds.size() < kMostLeaders; ++i) {
    const auto watches_it = [&](const SingularBound& bound) {
      return is_same(*bound.watched, exponentials[i]);
    };
    if (std::ranges::any_of(bounds, watches_it)) continue;
    bounds.push_back({factoring.led_by(exponents[i], node), exponentials[i],
                      (op == Op::Div ? kModerateInQuotient : kModerate).complement()});
  }
  return bounds;
}

}  // namespace pav
