#include "stdlib/formula/divided_differences.hpp"

#include <algorithm>

#include "stdlib/formula/derivative.hpp"
#include "stdlib/formula/indicator.hpp"
#include "stdlib/formula/rewriting.hpp"

namespace pav {
namespace {

// Where `moving` equals `fixed`.
struct Diagonal {
  Formula moving;
  Formula fixed;
};

// Guesses, from the differences and the logarithms of ratios among the factors.
void find_diagonals(const Formula& node, const SameValue& is_same, std::vector<Diagonal>& found,
                    int depth = 3) {
  if (depth > 0 && (node.op() == Op::Mul || node.op() == Op::Neg)) {
    for (const Formula& factor : node.operands()) find_diagonals(factor, is_same, found, depth - 1);
  }
  const bool is_ratio = node.op() == Op::Log && node.operands()[0].op() == Op::Div;
  if (node.op() != Op::Sub && !is_ratio) return;
  const std::span<const Formula> sides = (is_ratio ? node.operands()[0] : node).operands();
  const Formula &a = sides[0], &b = sides[1];
  if (a.is_constant() || b.is_constant() || is_same(a, b)) return;
  found.push_back({a, b});
  if (a.op() == b.op() && is_unary(a.op())) found.push_back({a.operands()[0], b.operands()[0]});
}

// Formulas as functions of the moving part, with all else held at its true value.
class AlongDiagonal {
 public:
  AlongDiagonal(Diagonal diagonal, const SameValue& is_same)
      : diagonal_(std::move(diagonal)), is_same_(is_same) {}

  // True only if the function is 0, or undefined, at the fixed part.
  bool vanishes(const Formula& node) const {
    if (node.operands().empty() || is_an_end(node)) return false;
    const Formula &a = node.operands().front(), &b = node.operands().back();
    switch (node.op()) {
      case Op::Sub: return are_alike(a, b);
      case Op::Log:
        return a.op() == Op::Div && !is_an_end(a) && are_alike(a.operands()[0], a.operands()[1]);
      case Op::Mul: return vanishes(a) || vanishes(b);
      case Op::Div:
      case Op::Neg:
      case Op::Sin:
      case Op::Sinh: return vanishes(a);
      default: return false;
    }
  }

  // By the mean value theorem, a function that vanishes is moving - fixed times this slope. That
  // needs it to be regular all the way between them; elsewhere the slope is left unknown.
  Formula slope_of(const Formula& node) const {
    const Formula function = function_of(node);
    const Formula slope = derivative_of(function, argument_.variable());
    const Formula is_regular = regularity_indicator({&function, 1}, Regularity::Smooth);
    const Formula between =
        diagonal_.fixed + Number::within({0, 1}) * (diagonal_.moving - diagonal_.fixed);
    return substitute(select(is_regular, slope, Number::within(Interval::entire())), argument_,
                      between);
  }

 private:
  bool is_an_end(const Formula& node) const {
    return is_same_(node, diagonal_.moving) || is_same_(node, diagonal_.fixed);
  }

  bool are_alike(const Formula& a, const Formula& b) const {
    if (is_an_end(a) || is_an_end(b)) return is_an_end(a) && is_an_end(b);
    if (a.op() != b.op() || a.op() == Op::Call) return false;
    if (a.is_constant()) return is_same_real(a.constant(), b.constant());
    if (a.is_variable()) return a.variable() == b.variable();
    return std::ranges::equal(a.operands(), b.operands(),
                              [&](const Formula& x, const Formula& y) { return are_alike(x, y); });
  }

  Formula function_of(const Formula& node) const {
    if (is_same_(node, diagonal_.moving)) return argument_;
    if (node.operands().empty() || is_same_(node, diagonal_.fixed)) return node;
    std::vector<Formula> operands;
    for (const Formula& operand : node.operands()) operands.push_back(function_of(operand));
    const bool is_held =
        std::ranges::equal(operands, node.operands(), {}, &Formula::identity, &Formula::identity);
    return is_held ? node : node.with_operands(operands);
  }

  Diagonal diagonal_;
  const SameValue& is_same_;
  Formula argument_ = Variable::declare("the moving part");
};

bool is_branch_or_call(const Formula& node) {
  const Op op = node.op();
  return op == Op::Call || op == Op::When || op == Op::IsPositive || op == Op::IsNonNegative;
}

}  // namespace

std::optional<Formula> quotient_of_slopes(const Formula& quotient, const SameValue& is_same) {
  const Formula &above = quotient.operands()[0], &below = quotient.operands()[1];
  std::vector<Diagonal> diagonals;
  find_diagonals(below, is_same, diagonals);
  if (diagonals.empty() || !is_small_as_tree(quotient) ||
      std::ranges::any_of(nodes_of({&quotient, 1}), is_branch_or_call))
    return std::nullopt;
  find_diagonals(above, is_same, diagonals);
  for (const Diagonal& diagonal : diagonals) {
    const AlongDiagonal along(diagonal, is_same);
    if (along.vanishes(above) && along.vanishes(below))
      return along.slope_of(above) / along.slope_of(below);
  }
  return std::nullopt;
}

}  // namespace pav
