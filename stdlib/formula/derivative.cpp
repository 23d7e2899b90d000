#include "stdlib/formula/derivative.hpp"

#include <unordered_map>

#include "stdlib/base/stop.hpp"
#include "stdlib/formula/power.hpp"
#include "stdlib/formula/routine.hpp"

namespace pav {
namespace {

Formula call(Op op, const Formula& operand) { return Formula::apply(op, operand); }
Formula square(const Formula& f) { return call(Op::Sqr, f); }

// 1 where `f` is positive, and 0 where it is negative.
Formula step(const Formula& f) { return (1.0 + call(Op::Sign, f)) * 0.5; }

// `weight` times the derivative of `node` with respect to one of its operands.
Formula weighted_partial(const Formula& node, std::size_t operand, const Formula& weight) {
  const Formula& a = node.operands().front();
  const Formula& b = node.operands().back();
  const bool is_first = operand == 0;
  switch (node.op()) {
    case Op::Neg: return -weight;
    case Op::Sqr: return 2.0 * weight * a;
    case Op::Sqrt: return 0.5 * weight / node;
    case Op::Exp: return weight * node;
    case Op::Log: return weight / a;
    case Op::Sin: return weight * call(Op::Cos, a);
    case Op::Cos: return -weight * call(Op::Sin, a);
    case Op::Tan: return weight * (1.0 + square(node));
    case Op::Asin: return weight / call(Op::Sqrt, 1.0 - square(a));
    case Op::Acos: return -weight / call(Op::Sqrt, 1.0 - square(a));
    case Op::Atan: return weight / (1.0 + square(a));
    case Op::Sinh: return weight * call(Op::Cosh, a);
    case Op::Cosh: return weight * call(Op::Sinh, a);
    case Op::Tanh: return weight * (1.0 - square(node));
    case Op::Asinh: return weight / call(Op::Sqrt, square(a) + 1.0);
    case Op::Acosh: return weight / call(Op::Sqrt, square(a) - 1.0);
    case Op::Atanh: return weight / (1.0 - square(a));
    case Op::Abs: return weight * call(Op::Sign, a);
    case Op::Add: return weight;
    case Op::Sub: return is_first ? weight : -weight;
    case Op::Mul: return weight * (is_first ? b : a);
    case Op::Div: return is_first ? weight / b : -weight * a / square(b);
    case Op::PowInt:
      if (b.is_exactly(0)) return 0.0;
      // Past 2^53 the next exponent down is no double.
      if (!(b - 1.0).constant().is_integer()) return weight * b * node / a;
      [[fallthrough]];
    case Op::Pow:
      return is_first ? weight * b * power(a, b - 1.0, node.warning())
                      : weight * node * call(Op::Log, a);
    case Op::Atan2: return weight * (is_first ? b : -a) / (square(a) + square(b));
    case Op::Min: return weight * step(is_first ? b - a : a - b);
    case Op::Max: return weight * step(is_first ? a - b : b - a);
    case Op::Call: return weight * node.routine()->partial(node.operands(), operand);
    default: return 0.0;
  }
}

template <class Map, class Key>
void accumulate(Map& sums, const Key& key, const Formula& term) {
  if (term.is_exactly(0)) return;
  const auto [entry, is_new] = sums.emplace(key, term);
  if (!is_new) entry->second = entry->second + term;
}

Formula entry_or_zero(const std::map<Variable, Formula>& gradient, Variable variable) {
  const auto found = gradient.find(variable);
  return found == gradient.end() ? 0.0 : found->second;
}

using Gradients = std::unordered_map<const void*, std::map<Variable, Formula>>;

// Reverse mode: each node's weight is the derivative of the whole with respect to it. `known` keeps
// a branch that several piecewise formulas share from being differentiated again.
const std::map<Variable, Formula>& gradient_of(const Formula& formula, Gradients& known) {
  const auto [entry, is_new] = known.try_emplace(formula.identity());
  std::map<Variable, Formula>& gradient = entry->second;
  if (!is_new) return gradient;
  std::unordered_map<const void*, Formula> weights{{formula.identity(), 1.0}};
  const std::vector<Formula> nodes = nodes_of({&formula, 1}, Branches::Skip);
  for (auto node = nodes.rbegin(); node != nodes.rend(); ++node) {
    poll_abort();
    const auto found = weights.find(node->identity());
    if (found == weights.end()) continue;
    const Formula weight = found->second;
    if (node->is_variable()) {
      accumulate(gradient, node->variable(), weight);
    } else if (node->op() == Op::Either) {
      // The derivative of the branch not taken may be undefined, so it stays behind its guard.
      const auto [guard, then, otherwise] = Selection(*node);
      const auto& of_then = gradient_of(then, known);
      const auto& of_otherwise = gradient_of(otherwise, known);
      for (const Variable variable : variables_of({&*node, 1})) {
        accumulate(gradient, variable,
                   weight * select(guard, entry_or_zero(of_then, variable),
                                   entry_or_zero(of_otherwise, variable)));
      }
    } else {
      for (std::size_t i = 0; i < node->operands().size(); ++i) {
        const Formula& operand = node->operands()[i];
        if (!operand.is_constant())
          accumulate(weights, operand.identity(), weighted_partial(*node, i, weight));
      }
    }
  }
  return gradient;
}

}  // namespace

std::map<Variable, Formula> gradient_of(const Formula& formula) {
  Gradients known;
  return gradient_of(formula, known);
}

Formula partial_of(const Formula& node, std::size_t operand) {
  return weighted_partial(node, operand, 1.0);
}

Formula derivative_of(const Formula& formula, Variable variable) {
  return entry_or_zero(gradient_of(formula), variable);
}

}  // namespace pav
