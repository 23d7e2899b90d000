#include "stdlib/formula/separation.hpp"

#include <boost/pending/disjoint_sets.hpp>
#include <map>

#include "stdlib/base/stop.hpp"
#include "stdlib/formula/rewriting.hpp"

namespace pav {

std::vector<Formula> terms_of(const Formula& formula) {
  constexpr std::size_t kMostSteps = 100'000;
  std::vector<Formula> terms;
  std::vector<std::pair<Formula, Formula>> open{{1.0, formula}};
  for (std::size_t steps = 0; !open.empty(); ++steps) {
    if (steps == kMostSteps) return {formula};
    const auto [weight, node] = open.back();
    open.pop_back();
    const std::span<const Formula> operands = node.operands();
    const Op op = node.op();
    if (op == Op::Add || op == Op::Sub) {
      open.insert(open.end(),
                  {{op == Op::Add ? weight : -weight, operands[1]}, {weight, operands[0]}});
    } else if (op == Op::Neg) {
      open.emplace_back(-weight, operands[0]);
    } else if (op == Op::Mul && is_coefficient(operands[0])) {
      open.emplace_back(weight * operands[0], operands[1]);
    } else if ((op == Op::Mul || op == Op::Div) && is_coefficient(operands[1])) {
      open.emplace_back(Formula::apply(op, weight, operands[1]), operands[0]);
    } else {
      terms.push_back(weight * node);
    }
  }
  return terms;
}

std::vector<Problem> separated(const Problem& problem, std::size_t most) {
  const std::vector<Formula> terms = terms_of(problem.objective);
  if (terms.size() == 1) return {problem};
  const std::vector<Constraint> conjuncts = conjuncts_of(problem.constraint);
  boost::disjoint_sets_with_storage<> groups(terms.size() + conjuncts.size());
  std::map<Variable, std::size_t> first_users;
  std::vector<bool> is_constant;
  const auto join = [&](const std::vector<Variable>& variables) {
    poll_abort();
    for (const Variable variable : variables)
      groups.union_set(is_constant.size(),
                       first_users.emplace(variable, is_constant.size()).first->second);
    is_constant.push_back(variables.empty());
  };
  for (const Formula& term : terms) join(variables_of({&term, 1}));
  for (const Constraint& conjunct : conjuncts) join(variables_of(conjunct));

  std::map<std::size_t, std::size_t> numbers;
  const auto part_of = [&](std::size_t item) {
    return is_constant[item]
               ? 0
               : numbers.emplace(groups.find_set(item), numbers.size() % most).first->second;
  };
  std::vector<Formula> objectives(most, 0.0);
  std::vector<std::vector<Constraint>> constraints(most);
  for (std::size_t i = 0; i < terms.size(); ++i)
    objectives[part_of(i)] = objectives[part_of(i)] + terms[i];
  for (std::size_t i = 0; i < conjuncts.size(); ++i)
    constraints[part_of(terms.size() + i)].push_back(conjuncts[i]);
  if (numbers.size() < 2) return {problem};
  std::vector<Problem> parts;
  for (std::size_t i = 0; i < std::min(most, numbers.size()); ++i)
    parts.push_back({objectives[i], Constraint::all(std::move(constraints[i]))});
  return parts;
}

}  // namespace pav
