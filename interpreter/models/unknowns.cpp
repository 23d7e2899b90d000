#include "interpreter/models/unknowns.hpp"

#include <fmt/core.h>

#include <unordered_map>

namespace pav::models {
namespace {

// `replace` is called for each use of a constant that is not a double.
template <class Replace>
Formula with_each_constant(const Formula& formula, Replace replace) {
  std::unordered_map<const void*, Formula> rebuilt;
  const auto current = [&](const Formula& f) -> Formula {
    if (f.is_constant()) return f.constant().is_exact() ? f : replace(f);
    return f.is_variable() ? f : rebuilt.at(f.identity());
  };
  if (formula.operands().empty()) return current(formula);
  for (const Formula& node : nodes_of({&formula, 1})) {
    const std::span<const Formula> operands = node.operands();
    if (operands.empty()) continue;
    const Formula first = current(operands[0]);
    rebuilt.emplace(
        node.identity(),
        operands.size() == 1
            ? Formula::apply(node.op(), first)
            : Formula::apply(node.op(), first, current(operands[1])).with_warning(node.warning()));
  }
  return current(formula);
}

}  // namespace

Formula with_new_unknowns(const Formula& formula) {
  return with_each_constant(formula, [](const Formula& f) { return Formula(f.constant()); });
}

Constraint is_among_values(const Formula& element, const Formula& set) {
  std::vector<Binder> binders;
  const Formula value = with_each_constant(set, [&](const Formula& f) -> Formula {
    if (!f.constant().is_range()) return f;
    const Variable variable = Variable::declare(fmt::format("(interval {})", binders.size() + 1));
    binders.push_back({variable, f.constant()});
    return variable;
  });
  const Constraint equation = Constraint::compare(Relation::Equal, element, value);
  return binders.empty() ? equation
                         : Constraint::quantify(Quantifier::Exists, std::move(binders), equation);
}

}  // namespace pav::models
