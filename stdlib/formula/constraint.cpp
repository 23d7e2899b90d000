#include "stdlib/formula/constraint.hpp"

#include <algorithm>

namespace pav {
namespace {

void collect_conjuncts(const Constraint& constraint, std::vector<Constraint>& conjuncts) {
  const auto* junction = constraint.as<Constraint::Junction>();
  if (junction == nullptr || !junction->is_conjunction) return conjuncts.push_back(constraint);
  for (const Constraint& part : junction->parts) collect_conjuncts(part, conjuncts);
}

// Formulas that between them mention exactly the free variables.
void collect_formulas(const Constraint& constraint, std::vector<Formula>& formulas) {
  if (const auto* comparison = constraint.as<Constraint::Comparison>()) {
    formulas.insert(formulas.end(), {comparison->left, comparison->right});
  } else if (const auto* membership = constraint.as<Constraint::Membership>()) {
    formulas.push_back(membership->element);
  } else if (const auto* junction = constraint.as<Constraint::Junction>()) {
    for (const Constraint& part : junction->parts) collect_formulas(part, formulas);
  } else if (const auto* negation = constraint.as<Constraint::Negation>()) {
    collect_formulas(negation->operand, formulas);
  } else if (const auto* quantified = constraint.as<Constraint::Quantified>()) {
    for (const Variable variable : variables_of(quantified->body)) {
      const auto binds = [&](const Binder& binder) { return binder.variable == variable; };
      if (std::ranges::none_of(quantified->binders, binds)) formulas.emplace_back(variable);
    }
  } else {
    const auto& variables = (*constraint.as<Constraint::InRegion>())->variables();
    formulas.insert(formulas.end(), variables.begin(), variables.end());
  }
}

}  // namespace

template <class Form>
Constraint Constraint::make(Form form) {
  Constraint constraint;
  constraint.node_ = std::make_shared<const Node>(Node{std::move(form)});
  return constraint;
}

Constraint Constraint::truth(bool value) { return make(Junction{value, {}}); }

Constraint Constraint::compare(Relation relation, Formula left, Formula right) {
  return make(Comparison{relation, std::move(left), std::move(right)});
}

Constraint Constraint::member(Formula element, const Number& range) {
  return make(Membership{std::move(element), range});
}

Constraint Constraint::all(std::vector<Constraint> parts) {
  return parts.size() == 1 ? parts[0] : make(Junction{true, std::move(parts)});
}

Constraint Constraint::any(std::vector<Constraint> parts) {
  return parts.size() == 1 ? parts[0] : make(Junction{false, std::move(parts)});
}

Constraint Constraint::negation(Constraint operand) {
  if (const auto* negated = operand.as<Negation>()) return negated->operand;
  return make(Negation{std::move(operand)});
}

Constraint Constraint::quantify(Quantifier quantifier, std::vector<Binder> binders,
                                Constraint body) {
  return make(Quantified{quantifier, std::move(binders), std::move(body)});
}

Constraint Constraint::in_region(InRegion region) { return make(std::move(region)); }

std::vector<Variable> variables_of(const Constraint& constraint) {
  std::vector<Formula> formulas;
  collect_formulas(constraint, formulas);
  return variables_of(formulas);
}

std::vector<Constraint> conjuncts_of(const Constraint& constraint) {
  std::vector<Constraint> conjuncts;
  collect_conjuncts(constraint, conjuncts);
  return conjuncts;
}

}  // namespace pav
