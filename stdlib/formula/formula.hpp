#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "stdlib/base/variable.hpp"
#include "stdlib/base/warning.hpp"
#include "stdlib/interval/number.hpp"

namespace pav {

class Routine;
using RoutinePtr = std::shared_ptr<const Routine>;

// An expression over variables: an immutable graph whose nodes are shared between copies.
// No rewriting changes where a formula is defined, so `0 / x` stays as it is.
class Formula {
 public:
  Formula(Variable variable);
  Formula(const Number& constant);
  Formula(double constant) : Formula(Number(constant)) {}

  // Constant operands are folded. `Op::Pow` with an exact integer exponent becomes `Op::PowInt`.
  static Formula apply(Op op, const Formula& operand);
  static Formula apply(Op op, const Formula& first, const Formula& second);

  static Formula call(const RoutinePtr& routine, std::span<const Formula> operands);

  // Of routines that are all defined at the same points, and of one family.
  static std::vector<Formula> call(std::span<const RoutinePtr> routines,
                                   std::span<const Formula> operands);

  // The same operation, on other operands.
  Formula with_operands(std::span<const Formula> operands) const;

  Op op() const;
  bool is_constant() const { return op() == Op::Constant; }
  bool is_variable() const { return op() == Op::Variable; }
  bool is_exactly(double x) const;

  // What is known from its operations alone: that it is defined everywhere, and what its values
  // are where it is defined.
  bool is_total() const;
  bool is_non_negative() const;
  bool is_integer_valued() const;

  // The same real power, which gives `warning` when it is evaluated on a negative base.
  Formula with_warning(PendingWarning warning) const;
  const PendingWarning& warning() const;

  // The same formula, which prints as `written`; and what a formula prints as.
  Formula printed_as(const Formula& written) const;
  const Formula& written() const;

  const Number& constant() const;
  Variable variable() const;
  const RoutinePtr& routine() const;

  // The exponent of `Op::PowInt` is its second operand.
  std::span<const Formula> operands() const;

  // The same for all copies; the key for visiting a shared node once.
  const void* identity() const { return node_.get(); }

 private:
  struct Node;
  explicit Formula(std::shared_ptr<const Node> node) : node_(std::move(node)) {}
  struct Remarks;
  static Formula make(Op op, std::vector<Formula> operands);
  Formula with_remarks(Remarks remarks) const;
  std::shared_ptr<const Node> node_;
};

inline Formula operator-(const Formula& a) { return Formula::apply(Op::Neg, a); }
inline Formula operator+(const Formula& a, const Formula& b) {
  return Formula::apply(Op::Add, a, b);
}
inline Formula operator-(const Formula& a, const Formula& b) {
  return Formula::apply(Op::Sub, a, b);
}
inline Formula operator*(const Formula& a, const Formula& b) {
  return Formula::apply(Op::Mul, a, b);
}
inline Formula operator/(const Formula& a, const Formula& b) {
  return Formula::apply(Op::Div, a, b);
}

// `then` where the guard is 1, and `otherwise` where it is 0. This is the only use of `Op::Either`.
Formula select(const Formula& guard, const Formula& then, const Formula& otherwise);

// The arguments of the `select` that made a formula.
struct Selection {
  explicit Selection(const Formula& either)
      : guard(either.operands()[0].operands()[0]),
        then(either.operands()[0].operands()[1]),
        otherwise(either.operands()[1].operands()[1]) {}
  Formula guard;
  Formula then;
  Formula otherwise;
};

// By the identity of nodes that outlive it. The nodes above them are added as they are rebuilt.
using Replacements = std::unordered_map<const void*, Formula>;

Formula substitute(const Formula& formula, Replacements& changed);
Formula substitute(const Formula& formula, const Formula& node, const Formula& replacement);

// Whether to look inside a piecewise formula.
enum class Branches { Enter, Skip };

// Every distinct node under `roots`, each after its operands.
std::vector<Formula> nodes_of(std::span<const Formula> roots, Branches branches = Branches::Enter);

// Whether any of them calls a routine, and so costs microseconds for a box.
bool has_calls(std::span<const Formula> formulas);

// In order of declaration.
std::vector<Variable> variables_of(std::span<const Formula> formulas);

}  // namespace pav
