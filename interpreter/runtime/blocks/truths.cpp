#include "interpreter/runtime/blocks/builder.hpp"

namespace pav::blocks {
namespace {

Operator mirrored(Operator op) {
  switch (op) {
    case Operator::Less: return Operator::Greater;
    case Operator::LessEqual: return Operator::GreaterEqual;
    case Operator::Greater: return Operator::Less;
    case Operator::GreaterEqual: return Operator::LessEqual;
    default: return op;
  }
}

Truths decided(Flags lanes) { return {lanes, lanes, lanes}; }

const Formula* uniform_variable(const Operand& operand) {
  const Formula* formula = operand.is<Value>() ? operand.get<Value>()->get<Formula>() : nullptr;
  return formula != nullptr && formula->is_variable() ? formula : nullptr;
}

}  // namespace

Truths Builder::as_truths(const Operand& truth) {
  if (const Truths* truths = truth.get<Truths>()) return *truths;
  if (!truth.is<Value>() || !truth.get<Value>()->is<bool>())
    throw Unsupported{"a test on the box meets a constraint, or a comparison that is undecided"};
  return decided(as_bool(*truth.get<Value>()) ? kAllLanes : kNoLanes);
}

Flags Builder::undecided(const Truths& truths) {
  return program.without(truths.is_possible, truths.is_certain);
}

Truths Builder::negation(const Truths& a) {
  return {program.without(kAllLanes, a.is_possible), program.without(kAllLanes, a.is_certain),
          program.without(kAllLanes, a.fallback)};
}

Truths Builder::junction(bool is_conjunction, const Truths& a, const Truths& b) {
  const auto join = [&](Flags x, Flags y) {
    return is_conjunction ? program.both(x, y) : program.either(x, y);
  };
  return {join(a.is_certain, b.is_certain), join(a.is_possible, b.is_possible),
          join(a.fallback, b.fallback)};
}

Truths Builder::compare_enclosures(Operator op, const Operand& a, const Operand& b) {
  if (a.is<Value>() && !b.is<Value>()) return compare_enclosures(mirrored(op), b, a);
  Values x = as_reals(a).values;
  const Values y = as_reals(b).values;
  const Interval c = b.is<Value>() ? as_number(*b.get<Value>()).enclosure() : Interval{};
  if (!b.is<Value>()) x = program.arithmetic(Op::Sub, x, y);
  const bool is_weak = op == Operator::LessEqual || op == Operator::GreaterEqual;
  Flags certain = kNoLanes, possible = kNoLanes;
  if (op == Operator::Less || op == Operator::LessEqual) {
    certain = program.contained(x, {-kInfinity, c.lo, true, is_weak});
    possible = program.meeting(x, {-kInfinity, c.hi, true, is_weak});
  } else if (op == Operator::Greater || op == Operator::GreaterEqual) {
    certain = program.contained(x, {c.hi, kInfinity, is_weak});
    possible = program.meeting(x, {c.lo, kInfinity, is_weak});
  } else {
    if (c.is_point()) certain = program.contained(x, {c.lo, c.hi});
    possible = program.meeting(x, {c.lo, c.hi});
  }
  Truths result{certain, possible, certain};
  if (op == Operator::NotEqual) result = negation(result);
  return {result.is_certain, result.is_possible, result.is_certain};
}

Truths Builder::compare_numbers(Operator op, const Operand& a, const Operand& b) {
  const Reals x = as_reals(a), y = as_reals(b);
  Flags may_be_tie = program.both(x.may_be_one_real, y.may_be_one_real);
  Truths result{};
  if (op == Operator::In) {
    // An unbounded element and an infinite end have no difference to compare by.
    if (!b.is<Value>() || !as_number(*b.get<Value>()).enclosure().is_bounded())
      leave_tie(program.without(kAllLanes, program.contained(x.values, {-kLargest, kLargest})),
                "it is unbounded");
    const auto [lower, upper] = y.ends.value_or(std::pair(y.values, y.values));
    const auto end = [&](Values values) { return Reals{values, y.is_measured, kAllLanes}; };
    result = junction(true, compare_enclosures(Operator::GreaterEqual, a, end(lower)),
                      compare_enclosures(Operator::LessEqual, a, end(upper)));
    may_be_tie = y.ends ? x.may_be_one_real : kAllLanes;
  } else {
    result = compare_enclosures(op, a, b);
  }
  // Only a measured range is compared by its enclosure alone.
  const Flags is_plain = program.both(x.is_measured, y.is_measured);
  const Flags has_chosen = program.without(kAllLanes, a.is<Value>()   ? y.is_measured
                                                      : b.is<Value>() ? x.is_measured
                                                                      : is_plain);
  leave_tie(program.both(undecided(result), program.either(may_be_tie, has_chosen)),
            "doubles cannot settle this comparison");
  return result;
}

Operand Builder::compare(Operator op, const Operand& a, const Operand& b) {
  const bool is_equality = op == Operator::Equal || op == Operator::NotEqual;
  const auto as_asked = [&](const Truths& equal) {
    return op == Operator::Equal ? equal : negation(equal);
  };
  if (is_equality && (a.is_nothing() || b.is_nothing())) {
    const Operand& other = a.is_nothing() ? b : a;
    if (other.is<Reals>()) return Value(op == Operator::NotEqual);
    const Flags any =
        other.is<Overlap>() ? other.get<Overlap>()->is_occupied : occupied(as_sets(other));
    return as_asked(decided(program.without(kAllLanes, any)));
  }
  if (a.is_number() && b.is_number()) return compare_numbers(op, a, b);
  if (const Formula* variable = uniform_variable(a);
      variable != nullptr && b.is_number() && (op == Operator::In || op == Operator::Equal))
    return Side{variable->variable(), as_reals(b)};
  if (is_equality && a.is_truth() && b.is_truth()) {
    const Truths p = as_truths(a), q = as_truths(b);
    return as_asked(
        junction(false, junction(true, p, q), junction(true, negation(p), negation(q))));
  }
  if (op == Operator::In && a.is_number() && b.is_tuple()) {
    Truths result = decided(kNoLanes);
    for (const Operand& item : b.items())
      result = junction(false, result, compare_numbers(op, a, item));
    return result;
  }
  if (op == Operator::In && b.is<Value>() && b.is_set() && !a.is_set())
    return point_in_set(a, as_subpaving(*b.get<Value>()));
  if (op == Operator::In && a.is_set() && is_subpaving(b))
    return decided(program.without(
        kAllLanes, overlap(a, as_subpaving(*b.get<Value>()), Keep::Outside).is_occupied));
  const auto is_formula = [](const Operand& side) {
    return side.is<Value>() && side.get<Value>()->is<Formula>();
  };
  if (is_formula(a) || is_formula(b)) throw Unsupported{"a constraint holds a number that varies"};
  if (!a.is_set() || !b.is_set() || (op != Operator::In && !is_equality))
    throw Unsupported{"this comparison has no form for a block of such values"};
  const Piece first = as_piece(a), second = as_piece(b);
  const Flags is_inside = are_nested(first, second);
  if (op == Operator::In) {
    // Either may be the word `empty`, and two of those are compared as numbers.
    leave_tie(program.without(kAllLanes, program.either(first.present, second.present)),
              "both sides of `in` are empty");
    return decided(is_inside);
  }
  return as_asked(decided(program.both(is_inside, are_nested(second, first))));
}

Flags Builder::are_nested(const Piece& inner, const Piece& outer) {
  const std::vector<std::size_t> positions = inner.axes->positions_in(*outer.axes);
  Flags inside = outer.present;
  for (std::size_t axis = 0; axis < positions.size(); ++axis) {
    const Values mine = inner.sides[axis], its = outer.sides[positions[axis]];
    const auto end = [&](Measure which, Values side) {
      return measure(which, side_from(side)).values;
    };
    inside =
        program.both(inside, are_in_order(end(Measure::Lower, its), end(Measure::Lower, mine)));
    inside =
        program.both(inside, are_in_order(end(Measure::Upper, mine), end(Measure::Upper, its)));
  }
  return program.either(inside, program.without(kAllLanes, inner.present));
}

}  // namespace pav::blocks
