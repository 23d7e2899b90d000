#include "stdlib/formula/indicator.hpp"

#include "stdlib/base/error.hpp"
#include "stdlib/formula/normal_form.hpp"

namespace pav {
namespace {

Formula both(const Formula& a, const Formula& b) {
  return a.is_exactly(1) ? b : b.is_exactly(1) ? a : Formula::apply(Op::Min, a, b);
}
Formula either(const Formula& a, const Formula& b) {
  return a.is_exactly(0) ? b : b.is_exactly(0) ? a : Formula::apply(Op::Max, a, b);
}
Formula is_positive(const Formula& f) { return Formula::apply(Op::IsPositive, f); }
Formula is_nonzero(const Formula& f) { return either(is_positive(f), is_positive(-f)); }

Formula is_below(const Formula& a, const Formula& b, bool or_equal) {
  if (a.is_exactly(-kInfinity) || b.is_exactly(kInfinity)) return 1.0;
  return Formula::apply(or_equal ? Op::IsNonNegative : Op::IsPositive, b - a);
}

Formula is_between(const Formula& lo, const Formula& f, const Formula& hi, bool or_equal) {
  return both(is_below(lo, f, or_equal), is_below(f, hi, or_equal));
}

// Right for the exact atoms of a domain, where their formulas are defined.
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

// A sign test sees only the points where its operand is defined; this factor covers the others.
Formula is_defined(const Formula& f) { return 1.0 - indicator_of(domain_of(f, true)); }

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

Formula indicator_of(const Constraint& constraint) {
  if (const auto* comparison = constraint.as<Constraint::Comparison>()) {
    const auto& [relation, left, right] = *comparison;
    return both(indicator_of(relation, left, right), both(is_defined(left), is_defined(right)));
  }
  if (const auto* membership = constraint.as<Constraint::Membership>()) {
    const auto& [element, range] = *membership;
    return both(is_between(Number::within(range.lower_end()), element,
                           Number::within(range.upper_end()), true),
                is_defined(element));
  }
  if (const auto* negation = constraint.as<Constraint::Negation>()) {
    return 1.0 - indicator_of(negation->operand);
  }
  if (const auto* junction = constraint.as<Constraint::Junction>()) {
    Formula result = junction->is_conjunction ? 1.0 : 0.0;
    for (const Constraint& part : junction->parts) {
      result = (junction->is_conjunction ? both : either)(result, indicator_of(part));
    }
    return result;
  }
  throw Error(
      "the condition of a piecewise formula cannot hold a quantifier or `within`; "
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
    case Op::Sign: return is_nonzero(operands[0]);
    case Op::Floor: return is_between(node, operands[0], node + 1.0, false);
    case Op::Ceil: return is_between(node - 1.0, operands[0], node, false);
    case Op::Abs: return allows_kinks ? 1.0 : is_nonzero(operands[0]);
    case Op::Min:
    case Op::Max: return allows_kinks ? 1.0 : is_nonzero(operands[0] - operands[1]);
    case Op::Either: {
      const auto [guard, then, otherwise] = Selection(node);
      return either(both(guard, regularity_indicator({&then, 1}, regularity)),
                    both(1.0 - guard, regularity_indicator({&otherwise, 1}, regularity)));
    }
    default: return 1.0;
  }
}

}  // namespace

Formula piecewise(const Constraint& condition, const Formula& then, const Formula& otherwise) {
  return select(indicator_of(condition), then, otherwise);
}

Formula domain_indicator(const Formula& formula) { return is_defined(formula); }

Formula regularity_indicator(std::span<const Formula> formulas, Regularity regularity) {
  Formula result = 1.0;
  for (const Formula& node : nodes_of(formulas, Branches::Skip)) {
    result = both(result, own_regularity(node, regularity));
  }
  return result;
}

}  // namespace pav
