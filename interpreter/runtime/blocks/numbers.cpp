#include "interpreter/runtime/blocks/builder.hpp"

namespace pav::blocks {
namespace {

constexpr Range kFinite{-kLargest, kLargest};
constexpr Range kAboveZero{0, kInfinity, false};
constexpr Range kNotZero{0, 0, true, true, true};

const Number* uniform_number(const Operand& operand) {
  return operand.is<Value>() ? operand.get<Value>()->get<Number>() : nullptr;
}

// `inf` may end an interval, where its enclosure serves.
Operand as_end(const Operand& end) {
  const Number* const number = uniform_number(end);
  if (number == nullptr || !number->is_infinite()) return end;
  return Value(Number::within(number->enclosure()));
}

}  // namespace

Reals Builder::as_reals(const Operand& operand) {
  if (const Reals* reals = operand.get<Reals>()) return *reals;
  const Number* const number = uniform_number(operand);
  if (number == nullptr)
    throw Unsupported{"a number that varies meets a formula, or a value of another type"};
  if (number->is_empty() || number->is_infinite() || number->may_be_undefined())
    throw Unsupported{"a number that varies meets one that is infinite or may be undefined"};
  return {program.constant(number->enclosure()), number->is_measured() ? kAllLanes : kNoLanes,
          kAllLanes,
          std::pair(program.constant(number->lower().enclosure()),
                    program.constant(number->upper().enclosure()))};
}

// A constant goes in the step, where there is a kernel for that which rounds in the same way.
Values Builder::enclosure(Op op, const Operand& a, const Operand& b) {
  const Number* const constant = uniform_number(b);
  if ((op == Op::Add || op == Op::Mul) && constant == nullptr && uniform_number(a) != nullptr)
    return enclosure(op, b, a);
  const Values x = as_reals(a).values;
  if (is_unary(op)) return program.arithmetic(op, x, x);
  if (constant != nullptr) {
    const Interval c = constant->enclosure();
    if (op == Op::PowInt)
      return c.lo == 2 ? program.arithmetic(Op::Sqr, x, x) : program.arithmetic(op, x, x, c);
    if (op == Op::Add || op == Op::Sub)
      return program.arithmetic(Op::Shift, x, x, op == Op::Add ? c : -c);
    if (op == Op::Mul && is_scale_factor(c)) return program.arithmetic(Op::Scale, x, x, c);
  }
  return program.arithmetic(op, x, as_reals(b).values);
}

Flags Builder::where_defined(Op op, const Reals& a, const Operand& b, Values result) {
  const auto first_in = [&](const Range& range) { return program.contained(a.values, range); };
  const Number* const constant = uniform_number(b);
  const auto second_is_not_zero = [&] {
    if (constant != nullptr) return constant->enclosure().contains(0) ? kNoLanes : kAllLanes;
    return program.contained(as_reals(b).values, kNotZero);
  };
  switch (op) {
    case Op::Sqrt: return first_in({0, kInfinity});
    case Op::Log: return first_in(kAboveZero);
    case Op::Asin:
    case Op::Acos: return first_in({-1, 1});
    case Op::Acosh: return first_in({1, kInfinity});
    case Op::Atanh: return first_in({-1, 1, false, false});
    case Op::Tan: return program.contained(result, kFinite);
    case Op::Div: return second_is_not_zero();
    case Op::Atan2: return program.either(first_in(kNotZero), second_is_not_zero());
    case Op::PowInt: return constant->lo() < 0 ? first_in(kNotZero) : kAllLanes;
    case Op::Pow:
      // An exponent that turns out to be an integer has a kernel of its own.
      if (constant == nullptr)
        return program.without(first_in(kAboveZero), program.is_point(as_reals(b).values));
      return first_in({0, kInfinity, constant->lo() > 0 && !may_be_integer(*constant)});
    default: return kAllLanes;
  }
}

Reals Builder::arithmetic(Op op, const Operand& a, const Operand& b) {
  const Reals x = as_reals(a), y = as_reals(b);
  if (op == Op::Pow && uniform_number(b) != nullptr && uniform_number(b)->is_integer())
    op = Op::PowInt;
  Reals result{enclosure(op, a, b), program.either(x.is_measured, y.is_measured),
               program.both(x.may_be_one_real, y.may_be_one_real)};
  leave(program.without(kAllLanes, where_defined(op, x, b, result.values)),
        "it may be undefined on the box");
  leave_tie(program.without(program.without(kAllLanes, result.is_measured),
                            program.is_point(result.values)),
            "it is exact arithmetic on numbers that were chosen for each box");
  // These can make one double of a range.
  if ((op >= Op::Sign && op <= Op::Ceil) || op == Op::Min || op == Op::Max)
    result.may_be_one_real =
        program.either(result.may_be_one_real, program.is_point(result.values));
  return result;
}

Reals Builder::measure(Measure measure, const Operand& number) {
  const Reals x = as_reals(number);
  const Values point = program.measure(measure, x.values);
  leave(program.without(kAllLanes, program.contained(point, kFinite)), "it is infinite");
  return {point, x.is_measured, kAllLanes, std::pair(point, point)};
}

// The sign of a difference that is rounded outward is exact.
Flags Builder::are_in_order(Values lower, Values upper) {
  return program.contained(program.arithmetic(Op::Sub, upper, lower), {0, kInfinity});
}

Reals Builder::interval(const Operand& lower, const Operand& upper) {
  const Reals a = as_reals(as_end(lower)), b = as_reals(as_end(upper));
  leave(program.without(kAllLanes, are_in_order(a.values, b.values)),
        "the ends are not proved to be in order");
  return {program.from_to(a.values, b.values), program.either(a.is_measured, b.is_measured),
          program.is_point(program.from_to(a.values, b.values)), std::pair(a.values, b.values)};
}

Reals Builder::common_part(const Operand& a, const Operand& b) {
  const Reals x = as_reals(a), y = as_reals(b);
  if (!x.ends || !y.ends) throw Unsupported{"the ends of a computed range are not known"};
  const Flags is_measured = program.either(x.is_measured, y.is_measured);
  const auto end = [&](Op op, Values first, Values second) {
    return Reals{program.arithmetic(op, first, second), is_measured, kAllLanes};
  };
  return interval(end(Op::Max, x.ends->first, y.ends->first),
                  end(Op::Min, x.ends->second, y.ends->second));
}

}  // namespace pav::blocks
