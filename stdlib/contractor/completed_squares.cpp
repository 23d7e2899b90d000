#include "stdlib/contractor/completed_squares.hpp"

#include <array>
#include <map>

#include "stdlib/formula/rewriting.hpp"
#include "stdlib/formula/separation.hpp"

namespace pav {
namespace {

struct Quadratic {
  std::optional<Variable> variable;
  std::vector<Formula> factors;  // constants, by rising power
};

std::optional<Quadratic> combined(Op op, const Quadratic& a, const Quadratic& b) {
  const std::size_t size = op == Op::Mul ? a.factors.size() + b.factors.size() - 1
                                         : std::max(a.factors.size(), b.factors.size());
  if (size > 3 || (a.variable && b.variable && a.variable != b.variable)) return std::nullopt;
  Quadratic result{a.variable ? a.variable : b.variable, std::vector<Formula>(size, 0.0)};
  if (op != Op::Mul) std::ranges::copy(a.factors, result.factors.begin());
  for (std::size_t j = 0; j < b.factors.size(); ++j) {
    if (op != Op::Mul) result.factors[j] = Formula::apply(op, result.factors[j], b.factors[j]);
    for (std::size_t i = 0; i < a.factors.size() && op == Op::Mul; ++i)
      result.factors[i + j] = result.factors[i + j] + a.factors[i] * b.factors[j];
  }
  return result;
}

std::optional<Quadratic> as_quadratic(const Formula& node, int depth_left = 6) {
  if (node.is_variable()) return Quadratic{node.variable(), {0.0, 1.0}};
  if (is_coefficient(node)) return Quadratic{std::nullopt, {node}};
  const Op op = node.op();
  const bool is_arithmetic = op == Op::Neg || op == Op::Sqr || (op >= Op::Add && op <= Op::Mul);
  if (depth_left == 0 || !is_arithmetic) return std::nullopt;
  const std::optional<Quadratic> a = as_quadratic(node.operands()[0], depth_left - 1);
  if (!a) return std::nullopt;
  if (op == Op::Neg) return combined(Op::Sub, {std::nullopt, {0.0}}, *a);
  if (op == Op::Sqr) return combined(Op::Mul, *a, *a);
  const std::optional<Quadratic> b = as_quadratic(node.operands()[1], depth_left - 1);
  return b ? combined(op, *a, *b) : std::nullopt;
}

struct Group {
  Quadratic sum{std::nullopt, {0.0}};
  Formula written = 0.0;
};

std::size_t occurrences_in(const Formula& node) {
  std::size_t count = node.is_variable() ? 1 : 0;
  for (const Formula& operand : node.operands()) count += occurrences_in(operand);
  return count;
}

}  // namespace

std::optional<Formula> with_completed_squares(const Formula& formula) {
  if (!formula.is_total()) return std::nullopt;
  std::map<Variable, std::pair<Group, std::size_t>> groups;
  Formula rest = 0.0;
  for (const Formula& term : terms_of(formula)) {
    const std::optional<Quadratic> quadratic = as_quadratic(term);
    if (!quadratic || !quadratic->variable) {
      rest = rest + term;
      continue;
    }
    auto& [group, occurrences] = groups[*quadratic->variable];
    group = {*combined(Op::Add, group.sum, *quadratic), group.written + term};
    occurrences += occurrences_in(term);
  }
  bool has_changed = false;
  Formula constant = 0.0;
  for (const auto& [variable, entry] : groups) {
    const auto& [group, occurrences] = entry;
    const std::vector<Formula>& factors = group.sum.factors;
    if (occurrences < 2 || factors.size() < 3 || factors[2].constant().enclosure().contains(0)) {
      rest = rest + group.written;
      continue;
    }
    const Formula shift = factors[1] / (2.0 * factors[2]);
    rest = rest + factors[2] * Formula::apply(Op::Sqr, variable + shift);
    constant = constant + factors[0] - factors[2] * shift * shift;
    has_changed = true;
  }
  return has_changed ? std::optional(rest + constant) : std::nullopt;
}

}  // namespace pav
