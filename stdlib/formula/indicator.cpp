#include "stdlib/formula/indicator.hpp"

#include <unordered_map>

#include "stdlib/base/error.hpp"
#include "stdlib/formula/figure_region.hpp"
#include "stdlib/formula/normal_form.hpp"
#include "stdlib/formula/routine.hpp"

namespace pav {
namespace {

Formula both(const Formula& a, const Formula& b) {
  if (a.is_exactly(0) || b.is_exactly(0)) return 0.0;
  return a.is_exactly(1) ? b : b.is_exactly(1) ? a : Formula::apply(Op::Min, a, b);
}
Formula either(const Formula& a, const Formula& b) {
  return a.is_exactly(0) ? b : b.is_exactly(0) ? a : Formula::apply(Op::Max, a, b);
}
Formula is_positive(const Formula& f) { return Formula::apply(Op::IsPositive, f); }
Formula is_nonzero(const Formula& f) { return either(is_positive(f), is_positive(-f)); }

Formula is_undefined(const Number& number) {
  if (number.is_empty()) return 1.0;
  return number.may_be_undefined() ? Number::within({0, 1}) : 0.0;
}

Formula is_below(const Formula& a, const Formula& b, bool or_equal) {
  if (a.is_exactly(-kInfinity) || b.is_exactly(kInfinity)) return 1.0;
  return Formula::apply(or_equal ? Op::IsNonNegative : Op::IsPositive, b - a);
}

Formula is_between(const Formula& lo, const Formula& f, const Formula& hi, bool or_equal) {
  return both(is_below(lo, f, or_equal), is_below(f, hi, or_equal));
}

// Right for the atoms of a domain, where their formulas are defined.
Formula indicator_of(const NormalForm& form) {
  const auto join = form.is_conjunction ? both : either;
  Formula result = form.is_conjunction ? 1.0 : 0.0;
  for (const auto& [formula, range] : form.atoms) {
    result =
        join(result,
             range.is_complement
                 ? either(range.lo == -kInfinity ? 0.0 : is_below(formula, range.lo, !range.has_lo),
                          range.hi == kInfinity ? 0.0 : is_below(range.hi, formula, !range.has_hi))
                 : both(is_below(range.lo, formula, range.has_lo),
                        is_below(formula, range.hi, range.has_hi)));
  }
  for (const NormalForm& group : form.groups) result = join(result, indicator_of(group));
  return result;
}

const void* address_of(const Formula& formula) { return formula.identity(); }
const void* address_of(const Constraint& constraint) { return constraint.identity().get(); }

// Makes the indicator of a shared node once. One object serves for regularity or for truth, and
// lives no longer than the nodes.
class Indicators {
 public:
  Formula of_constraint(const Constraint& constraint);

  // The opposite of its domain.
  Formula of_undefined(const Formula& formula);

  Formula of_regular(std::span<const Formula> formulas, Regularity regularity);

 private:
  // A sign test sees only the points where its operand is defined; this factor covers the others.
  Formula of_defined(const Formula& formula) { return 1.0 - of_undefined(formula); }
  Formula of_last_step(const Constraint& node);

  template <class Node, class Make>
  Formula remembered(const Node& node, Make make) {
    const void* const key = address_of(node);
    if (const auto known = known_.find(key); known != known_.end()) return known->second;
    return known_.emplace(key, make()).first->second;
  }

  std::unordered_map<const void*, Formula> known_;
};

Formula indicator_of(Relation relation, const Formula& a, const Formula& b) {
  switch (relation) {
    case Relation::Equal: return is_between(b, a, b, true);
    case Relation::NotEqual: return is_nonzero(a - b);
    case Relation::Less: return is_below(a, b, false);
    case Relation::LessEqual: return is_below(a, b, true);
    case Relation::Greater: return is_below(b, a, false);
    default: return is_below(b, a, true);
  }
}

Formula Indicators::of_undefined(const Formula& formula) {
  if (formula.is_total()) return 0.0;
  return remembered(formula, [&] {
    Formula result = 0.0;
    for (const Formula& node : nodes_of({&formula, 1}, Branches::Skip)) {
      if (node.is_total()) continue;
      if (node.op() != Op::Either) {
        result = either(result, indicator_of(own_domain(node, true)));
        continue;
      }
      const auto [guard, then, otherwise] = Selection(node);
      result = either(result, either(both(guard, of_undefined(then)),
                                     both(1.0 - guard, of_undefined(otherwise))));
    }
    return result;
  });
}

Formula Indicators::of_constraint(const Constraint& constraint) {
  return remembered(constraint, [&] { return of_last_step(constraint); });
}

Formula Indicators::of_last_step(const Constraint& node) {
  if (const auto* comparison = node.as<Constraint::Comparison>()) {
    const auto& [relation, left, right] = *comparison;
    return both(indicator_of(relation, left, right), both(of_defined(left), of_defined(right)));
  }
  if (const auto* membership = node.as<Constraint::Membership>()) {
    const auto& [element, range] = *membership;
    return both(is_between(range.lower(), element, range.upper(), true),
                both(of_defined(element), 1.0 - is_undefined(range)));
  }
  if (const auto* negation = node.as<Constraint::Negation>()) {
    return 1.0 - of_constraint(negation->operand);
  }
  if (const auto* junction = node.as<Constraint::Junction>()) {
    Formula result = junction->is_conjunction ? 1.0 : 0.0;
    for (const Constraint& part : junction->parts) {
      result = (junction->is_conjunction ? both : either)(result, of_constraint(part));
    }
    return result;
  }
  if (const auto* quorum = node.as<Constraint::Quorum>()) {
    Formula surplus = 0.5 - static_cast<double>(quorum->count);
    for (const Constraint& part : quorum->parts) surplus = surplus + of_constraint(part);
    return is_positive(surplus);
  }
  if (const std::optional<Constraint> plain = written_out(node))
    return Indicators().of_constraint(*plain);
  throw Error(
      "the condition of a piecewise formula cannot hold a quantifier or a set; "
      "write the cases with `and` and `or`");
}

Formula own_regularity(const Formula& node, Regularity regularity) {
  const std::span<const Formula> operands = node.operands();
  const bool allows_kinks = regularity == Regularity::Lipschitz;
  switch (node.op()) {
    case Op::Constant: return node.is_total() ? 1.0 : 0.0;
    case Op::Sqrt:
    case Op::Log:
    case Op::Pow: return is_positive(operands[0]);
    case Op::Asin:
    case Op::Acos:
    case Op::Atanh: return is_between(-1.0, operands[0], 1.0, false);
    case Op::Acosh: return is_below(1.0, operands[0], false);
    case Op::Div: return is_nonzero(operands[1]);
    case Op::PowInt: return operands[1].constant().lo() < 0 ? is_nonzero(operands[0]) : 1.0;
    // The enclosure of a tangent across a pole is the whole line.
    case Op::Tan: return is_between(-1e300, node, 1e300, false);
    case Op::Atan2: return either(is_positive(operands[1]), is_nonzero(operands[0]));
    case Op::IsPositive:
    case Op::IsNonNegative:
    case Op::Sign: return is_nonzero(operands[0]);
    case Op::Floor: return is_between(node, operands[0], node + 1.0, false);
    case Op::Ceil: return is_between(node - 1.0, operands[0], node, false);
    case Op::Abs: return allows_kinks ? 1.0 : is_nonzero(operands[0]);
    case Op::Min:
    case Op::Max: return allows_kinks ? 1.0 : is_nonzero(operands[0] - operands[1]);
    case Op::Call: return is_positive(node.routine()->is_smooth(operands));
    default: return 1.0;
  }
}

Formula Indicators::of_regular(std::span<const Formula> formulas, Regularity regularity) {
  Formula result = 1.0;
  for (const Formula& node : nodes_of(formulas, Branches::Skip)) {
    const auto by_cases = [&] {
      const auto [guard, then, otherwise] = Selection(node);
      return either(both(guard, of_regular({&then, 1}, regularity)),
                    both(1.0 - guard, of_regular({&otherwise, 1}, regularity)));
    };
    result = both(result, node.op() == Op::Either ? remembered(node, by_cases)
                                                  : own_regularity(node, regularity));
  }
  return result;
}

}  // namespace

Formula piecewise(const Constraint& condition, const Formula& then, const Formula& otherwise) {
  return select(Indicators().of_constraint(condition), then, otherwise);
}

Formula domain_indicator(const Formula& formula) {
  return 1.0 - Indicators().of_undefined(formula);
}

Formula regularity_indicator(std::span<const Formula> formulas, Regularity regularity) {
  return Indicators().of_regular(formulas, regularity);
}

}  // namespace pav
