#include "stdlib/contractor/dependent_equations.hpp"

#include <map>
#include <unordered_map>

#include "stdlib/formula/rewriting.hpp"
#include "stdlib/formula/tape.hpp"

namespace pav {
namespace {

bool is_fraction(const Formula& node) {
  return node.is_constant() && node.constant().is_fraction();
}

// An equation as a sum of multiples of terms, which are known by their slots. The multiples are
// fractions, so a sum that comes to zero does so exactly.
using Combination = std::map<Slot, Number>;

Combination combination_of(const Formula& equation, Tape& tape) {
  Combination combination;
  std::unordered_map<const void*, Number> weights{{equation.identity(), 1}};
  const std::vector<Formula> nodes = nodes_of({&equation, 1}, Branches::Skip);
  for (auto node = nodes.rbegin(); node != nodes.rend(); ++node) {
    const auto found = weights.find(node->identity());
    if (found == weights.end()) continue;
    const Number weight = found->second;
    const std::span<const Formula> operands = node->operands();
    const auto pass_on = [&](std::size_t operand, Op op, const Number& factor) {
      add_to(weights, operands[operand].identity(), evaluate(op, weight, factor));
    };
    const Op op = node->op();
    if (op == Op::Neg) {
      pass_on(0, Op::Mul, -1);
    } else if (op == Op::Add || op == Op::Sub) {
      pass_on(0, Op::Mul, 1), pass_on(1, Op::Mul, op == Op::Add ? 1 : -1);
    } else if (op == Op::Mul && is_fraction(operands[0])) {
      pass_on(1, op, operands[0].constant());
    } else if ((op == Op::Mul || op == Op::Div) && is_fraction(operands[1]) &&
               !operands[1].is_exactly(0)) {
      pass_on(0, op, operands[1].constant());
    } else if (is_fraction(*node)) {
      add_to(combination, tape.add(1.0), evaluate(Op::Mul, weight, node->constant()));
    } else {
      add_to(combination, tape.add(*node), weight);
    }
  }
  return combination;
}

// An equation with a term of its own is in no dependence, and most systems fall apart that way.
std::vector<bool> suspects_among(std::span<const Combination> rows) {
  std::map<Slot, std::vector<std::size_t>> users;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const auto& [term, multiple] : rows[i]) users[term].push_back(i);
  }
  std::map<Slot, std::size_t> counts;
  std::vector<Slot> lonely;
  for (const auto& [term, its_users] : users) {
    if ((counts[term] = its_users.size()) == 1) lonely.push_back(term);
  }
  std::vector<bool> is_suspect(rows.size(), true);
  for (std::size_t next = 0; next < lonely.size(); ++next) {
    for (const std::size_t i : users[lonely[next]]) {
      if (!is_suspect[i]) continue;
      is_suspect[i] = false;
      for (const auto& [term, multiple] : rows[i]) {
        if (--counts[term] == 1) lonely.push_back(term);
      }
    }
  }
  return is_suspect;
}

// Gauss's elimination, a row at a time.
class Span {
 public:
  // Adds the row, unless it is proved to be in the span already.
  bool absorbs(Combination row) {
    while (!row.empty() && work_left_ > 0) {
      const auto [term, multiple] = *row.rbegin();
      if (!multiple.is_fraction()) return false;
      const auto [pivot, is_new] = rows_.emplace(term, row);
      if (is_new) return false;
      const Number factor = evaluate(Op::Neg, evaluate(Op::Div, multiple, pivot->second.at(term)));
      for (const auto& [other, its_multiple] : pivot->second)
        add_to(row, other, evaluate(Op::Mul, factor, its_multiple));
      work_left_ -= static_cast<long>(pivot->second.size());
    }
    return row.empty();
  }

 private:
  std::map<Slot, Combination> rows_;  // by their last term
  long work_left_ = 20'000;
};

}  // namespace

System without_dependent_equations(System system) {
  if (system.equations.size() < 2) return system;
  Tape tape;
  std::vector<Combination> rows;
  rows.reserve(system.equations.size());
  for (const Formula& equation : system.equations) rows.push_back(combination_of(equation, tape));
  const std::vector<bool> is_suspect = suspects_among(rows);
  Span span;
  std::vector<Formula> kept;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Formula& equation = system.equations[i];
    if (!is_suspect[i] || !span.absorbs(std::move(rows[i]))) {
      kept.push_back(equation);
    } else if (!equation.is_total()) {
      // A term that cancels must still be defined.
      system.rest.push_back(Constraint::member(equation, Number::spanning(Interval::entire())));
    }
  }
  system.equations = std::move(kept);
  return system;
}

}  // namespace pav
