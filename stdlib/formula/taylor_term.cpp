#include "stdlib/formula/taylor_term.hpp"

#include <algorithm>
#include <map>

#include "stdlib/formula/derivative.hpp"
#include "stdlib/formula/indicator.hpp"
#include "stdlib/formula/rewriting.hpp"

namespace pav {
namespace {

constexpr int kHighestOrder = 12;

// These drop terms that may be undefined, since the result is used only where all are smooth.
Formula times(const Formula& a, const Formula& b) {
  return a.is_exactly(0) || b.is_exactly(0) ? 0.0 : a * b;
}
Formula minus(const Formula& a, const Formula& b) {
  return a.is_variable() && b.is_variable() && a.variable() == b.variable() ? 0.0 : a - b;
}

// Taylor coefficients with respect to the base, where that is `at`. A part that is not a smooth
// function of the base is held at its true value, like a parameter, so nothing is assumed of it.
class Coefficients {
 public:
  Coefficients(const Formula& base, Formula at, const SameValue& is_same)
      : base_(base), at_(std::move(at)), is_same_(is_same) {}

  Formula of(const Formula& node, int order) {
    Series& series = series_of(node);
    if (!series.varies) return order == 0 ? node : 0.0;
    while (std::ssize(series.terms) <= order)
      series.terms.push_back(next_of(series, static_cast<int>(series.terms.size())));
    return series.terms[order];
  }

 private:
  struct Series {
    Formula node;
    bool varies = false;
    std::vector<Formula> terms = {};
    std::optional<Formula> slope = std::nullopt;
  };

  Series& series_of(const Formula& node) {
    const auto [entry, is_new] = known_.try_emplace(node.identity(), Series{node});
    if (!is_new || node.is_constant()) return entry->second;
    const Op op = node.op();
    const bool is_smooth = op < Op::Abs || (op >= Op::PowInt && op <= Op::Div) ||
                           (op == Op::Pow && node.operands()[1].is_constant() &&
                            node.operands()[1].constant().is_fraction());
    entry->second.varies =
        is_same_(node, base_) ||
        (is_smooth && std::ranges::any_of(node.operands(), [&](const Formula& operand) {
           return series_of(operand).varies;
         }));
    return entry->second;
  }

  Formula next_of(Series& series, int k) {
    const Formula& node = series.node;
    if (is_same_(node, base_)) return k == 0 ? at_ : k == 1 ? 1.0 : 0.0;
    const Formula &a = node.operands().front(), &b = node.operands().back();
    Formula total = 0.0;
    if (k == 0) {
      const std::array operands{of(a, 0), of(b, 0)};
      return node.with_operands(std::span(operands).first(node.operands().size()));
    }
    switch (node.op()) {
      case Op::Neg: return -of(a, k);
      case Op::Add: return of(a, k) + of(b, k);
      case Op::Sub: return minus(of(a, k), of(b, k));
      case Op::Sqr:
      case Op::Mul:
        for (int j = 0; j <= k; ++j) total = total + times(of(a, j), of(b, k - j));
        return total;
      case Op::Div:
        for (int j = 1; j <= k; ++j) total = total + times(of(b, j), of(node, k - j));
        total = of(a, k) - total;
        return total.is_exactly(0) ? total : total / of(b, 0);
      default:
        // g(a)' = g'(a) a', term by term.
        if (!series.slope) series.slope = partial_of(node, 0);
        for (int j = 1; j <= k; ++j) {
          const Formula step = times(evaluate(Op::Div, j, k), of(a, j));
          if (!step.is_exactly(0)) total = total + times(step, of(*series.slope, k - j));
        }
        return total;
    }
  }

  const Formula& base_;
  Formula at_;
  const SameValue& is_same_;
  std::map<const void*, Series> known_;
};

struct Fraction {
  Formula above;
  Formula below = 1.0;
};

// The same value wherever the formula is defined.
Fraction as_fraction(const Formula& node, int depth = 5) {
  const Op op = node.op();
  if (node.is_total() || depth == 0) return {node};
  if (op == Op::PowInt && node.operands()[1].constant().hi() < 0)
    return {1.0, Formula::apply(op, node.operands()[0], -node.operands()[1])};
  if (op != Op::Neg && op != Op::Sqr && (op < Op::Add || op > Op::Div)) return {node};
  const Fraction a = as_fraction(node.operands().front(), depth - 1);
  const Fraction b = as_fraction(node.operands().back(), depth - 1);
  if (op == Op::Neg) return {-a.above, a.below};
  if (op == Op::Div) return {a.above * b.below, a.below * b.above};
  if (op == Op::Sqr || op == Op::Mul) return {a.above * b.above, a.below * b.below};
  return {Formula::apply(op, a.above * b.below, b.above * a.below), a.below * b.below};
}

}  // namespace

std::optional<TaylorTerm> taylor_term(const Formula& formula, const Zero& zero, double known_order,
                                      const SameValue& is_same) {
  if (!is_small_as_tree(formula)) return std::nullopt;
  const auto [above, below] = as_fraction(formula);
  Coefficients at_zero(zero.base, zero.point, is_same);
  const auto order_of = [&](const Formula& part) {
    int order = 0;
    while (order <= kHighestOrder && at_zero.of(part, order).is_exactly(0)) ++order;
    return order;
  };
  const int of_above = order_of(above), of_below = order_of(below);
  if (std::max(of_above, of_below) > kHighestOrder || of_above - of_below <= known_order)
    return std::nullopt;

  // Two terms, and Lagrange's remainder, which holds if the part is smooth all the way to the zero.
  const Formula gap = zero.base - zero.point;
  Coefficients between(zero.base, zero.point + Number::within({0, 1}) * gap, is_same);
  const auto factor_of = [&](const Formula& part, int order) {
    if (order == 0) return part;
    const Formula on_the_way = between.of(part, 0);
    return select(regularity_indicator({&on_the_way, 1}, Regularity::Smooth),
                  at_zero.of(part, order) + times(gap, at_zero.of(part, order + 1)) +
                      times(Formula::apply(Op::Sqr, gap), between.of(part, order + 2)),
                  Number::within(Interval::entire()));
  };
  return TaylorTerm{of_above - of_below, factor_of(above, of_above) / factor_of(below, of_below)};
}

}  // namespace pav
