#include "interpreter/runtime/comparisons.hpp"

#include "stdlib/algebra/algebra.hpp"

namespace pav {
namespace {

bool is_same_real(const Number& a, const Number& b) {
  return a.lo() == b.lo() && a.hi() == b.hi() &&
         (a.is_exact() || (a.origin() != 0 && a.origin() == b.origin()));
}

bool compare_numbers(Operator op, const Number& a, const Number& b) {
  switch (op) {
    case Operator::Equal: return is_same_real(a, b) || (a.is_empty() && b.is_empty());
    case Operator::NotEqual:
      return a.hi() < b.lo() || b.hi() < a.lo() || a.is_empty() != b.is_empty();
    case Operator::Less: return a.hi() < b.lo();
    case Operator::LessEqual: return a.hi() <= b.lo() || is_same_real(a, b);
    case Operator::Greater: return compare_numbers(Operator::Less, b, a);
    case Operator::GreaterEqual: return compare_numbers(Operator::LessEqual, b, a);
    default: return !a.is_infinite() && b.lower_end().hi <= a.lo() && a.hi() <= b.upper_end().lo;
  }
}

Relation relation_of(Operator op) {
  switch (op) {
    case Operator::Equal: return Relation::Equal;
    case Operator::NotEqual: return Relation::NotEqual;
    case Operator::Less: return Relation::Less;
    case Operator::LessEqual: return Relation::LessEqual;
    case Operator::Greater: return Relation::Greater;
    default: return Relation::GreaterEqual;
  }
}

bool holds_no_box(const Value& set) {
  return set.is<SetPtr>() ? (*set.get<SetPtr>())->boxes().empty() : is_nothing(set);
}

std::optional<bool> are_equal(const Value& left, const Value& right) {
  if (is_set(left) && is_set(right)) {
    if (holds_no_box(left) || holds_no_box(right)) return holds_no_box(left) && holds_no_box(right);
    return same_set(as_subpaving(left), as_subpaving(right));
  }
  if (left.is<bool>() && right.is<bool>()) return as_bool(left) == as_bool(right);
  if (left.is<StringPtr>() && right.is<StringPtr>()) return as_string(left) == as_string(right);
  return std::nullopt;
}

// Equal if every pair of items is, and different if some pair is.
std::optional<Value> compare_tuples(Operator op, const std::vector<Value>& left,
                                    const std::vector<Value>& right) {
  const bool needs_all = op == Operator::Equal;
  if (left.size() != right.size()) return !needs_all;
  std::vector<Constraint> undecided;
  for (std::size_t i = 0; i < left.size(); ++i) {
    std::optional<Value> result = compare(op, left[i], right[i]);
    if (!result || (result->is<bool>() && as_bool(*result) != needs_all)) return result;
    if (result->is<Constraint>()) undecided.push_back(as_constraint(*result));
  }
  if (undecided.empty()) return needs_all;
  return (needs_all ? Constraint::all : Constraint::any)(std::move(undecided));
}

}  // namespace

std::optional<Value> compare(Operator op, const Value& left, const Value& right) {
  if (left.is<Number>() && right.is<Number>())
    return compare_numbers(op, as_number(left), as_number(right));
  if (op == Operator::In) {
    if (left.is<Formula>() && right.is<Number>())
      return Constraint::member(as_formula(left), as_number(right));
    if (is_set(left) && is_set(right)) return is_subset(as_subpaving(left), as_subpaving(right));
    if (!is_formula(left) || !right.is<TuplePtr>()) return std::nullopt;
    // One of the items, as in `k in 1..5` or `x in ([0, 1], [2, 3])`.
    std::vector<Constraint> undecided;
    for (const Value& item : as_tuple(right)) {
      std::optional<Value> result = compare(op, left, item);
      if (!result || (result->is<bool>() && as_bool(*result))) return result;
      if (result->is<Constraint>()) undecided.push_back(as_constraint(*result));
    }
    return left.is<Number>() ? Value(false) : Constraint::any(std::move(undecided));
  }
  if (is_formula(left) && is_formula(right))
    return Constraint::compare(relation_of(op), as_formula(left), as_formula(right));
  if (op != Operator::Equal && op != Operator::NotEqual) return std::nullopt;
  if (left.is<TuplePtr>() && right.is<TuplePtr>())
    return compare_tuples(op, as_tuple(left), as_tuple(right));
  if (left.is<EmptyPaving>() && right.is<EmptyPaving>()) return op == Operator::Equal;
  if (left.is<EmptyPaving>() && right.is<TuplePtr>())
    return compare_tuples(op, std::vector<Value>(as_tuple(right).size()), as_tuple(right));
  if (left.is<TuplePtr>() && right.is<EmptyPaving>()) return compare(op, right, left);
  const std::optional<bool> equal = are_equal(left, right);
  if (!equal) return std::nullopt;
  return *equal == (op == Operator::Equal);
}

}  // namespace pav
