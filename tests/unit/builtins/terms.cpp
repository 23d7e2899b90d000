#include "tests/unit/builtins/terms.hpp"

#include <fmt/core.h>

#include <utility>

namespace pav::testing {
namespace {

constexpr std::array kRelations{"=", "!=", "<", "<=", ">", ">=", "<=", ">="};

Term fixed(std::string text, const Real& value) {
  return {std::move(text), [value](const Point&) { return value; }};
}

// Whatever is proved of an interval constant must hold for any one member.
Term interval_constant(Interval range, const Real& member) {
  return fixed(fmt::format("[{}, {}]", exactly(range.lo), exactly(range.hi)), member);
}

Truth holds(const std::string& relation, const Real& excess) {
  const Real shortfall = compute(Op::Neg, excess);
  if (relation == "=") return std::min(excess.is_non_negative(), shortfall.is_non_negative());
  if (relation == "!=") return std::max(excess.is_positive(), shortfall.is_positive());
  const Real& margin = relation[0] == '>' ? excess : shortfall;
  return relation.size() == 1 ? margin.is_positive() : margin.is_non_negative();
}

}  // namespace

std::string exactly(double x) { return fmt::format("({:a})", x); }

Term::Term(Axis axis) : text(kNames[axis]), at([axis](const Point& p) { return p[axis]; }) {}
Term::Term(double constant) : Term(fixed(exactly(constant), constant)) {}

Term decimal(const std::string& numeral) {
  return fixed("(" + numeral + ")", Real::decimal(numeral));
}

Term pi() { return fixed("pi", Real::pi()); }

Term apply(Op op, const Term& a) {
  return {fmt::format("({}({}))", name_of(op), a.text),
          [op, a = a.at](const Point& p) { return compute(op, a(p)); }};
}

Term apply(Op op, const Term& a, const Term& b) {
  return {op >= Op::Atan2 ? fmt::format("{}({}, {})", name_of(op), a.text, b.text)
                          : fmt::format("({} {} {})", a.text, name_of(op), b.text),
          [op, a = a.at, b = b.at](const Point& p) { return compute(op, a(p), b(p)); }};
}

Term choice(const Claim& condition, const Term& then, const Term& otherwise) {
  return {fmt::format("(if {} then {} else {})", condition.text, then.text, otherwise.text),
          [condition = condition.at, then = then.at, otherwise = otherwise.at](const Point& p) {
            const Truth truth = condition(p);
            if (truth == Truth::Unsettled) return Real::without_value(truth);
            return truth == Truth::Yes ? then(p) : otherwise(p);
          }};
}

Claim compare(const Term& a, const std::string& relation, const Term& b) {
  return {fmt::format("({} {} {})", a.text, relation, b.text),
          [relation, a = a.at, b = b.at](const Point& p) { return holds(relation, a(p) - b(p)); }};
}

Claim member(const Term& a, const Term& lo, const Term& hi) {
  return {fmt::format("({} in [{}, {}])", a.text, lo.text, hi.text),
          [a = a.at, lo = lo.at, hi = hi.at](const Point& p) {
            const Real value = a(p);
            return std::min(lo(p) <= value, value <= hi(p));
          }};
}

Claim operator&&(const Claim& a, const Claim& b) {
  return {fmt::format("({} and {})", a.text, b.text),
          [a = a.at, b = b.at](const Point& p) { return std::min(a(p), b(p)); }};
}

Claim operator||(const Claim& a, const Claim& b) {
  return {fmt::format("({} or {})", a.text, b.text),
          [a = a.at, b = b.at](const Point& p) { return std::max(a(p), b(p)); }};
}

Claim operator!(const Claim& a) {
  return {fmt::format("(not {})", a.text), [a = a.at](const Point& p) { return !a(p); }};
}

Generator::Generator(Random& random, std::vector<Axis> axes, Numbers numbers)
    : random_(random), axes_(std::move(axes)), numbers_(numbers) {
  for (const Axis axis : axes_) planted_[axis] = axis == K ? std::round(number()) : number();
}

double Generator::number() {
  if (is_wild() && random_.one_in(2)) return random_.awkward();
  const double value = random_.uniform(-2, 2);
  return random_.one_in(2) ? std::round(2 * value) / 2 : value;
}

Term Generator::variable() { return axes_[random_.below(axes_.size())]; }

Term Generator::constant() {
  if (random_.one_in(10)) return pi();
  // These two have the enclosure of one tenth.
  if (random_.one_in(10)) return decimal(random_.one_in(2) ? "0.1" : "0.1000000000000000000001");
  if (random_.one_in(4)) return decimal(fmt::format("{:.1f}", random_.uniform(-3, 3)));
  const double a = number(), b = number();
  if (is_definite_ || !random_.one_in(8)) return a;
  const Interval range{std::min(a, b), std::max(a, b)};
  return interval_constant(range, random_.point_in(range));
}

// An exponent that simplified to an integer would change the domain, so none can.
Term Generator::power(int depth) {
  const Term base = term(depth);
  if (!random_.one_in(3))
    return apply(Op::PowInt, base, static_cast<double>(random_.below(10)) - 3);
  if (random_.one_in(2)) {
    const Term exponent = variable();
    return apply(exponent.text == k.text ? Op::PowInt : Op::Pow, base, exponent);
  }
  return apply(Op::Pow, base, decimal(std::array{"0.5", "-0.5", "2.1", "0.3"}[random_.below(4)]));
}

// No operation has only constant operands, since the arithmetic of numbers is tested elsewhere.
Term Generator::term(int depth) {
  if (depth == 0 || random_.one_in(8)) return variable();
  const std::size_t kind = random_.below(20);
  if (kind < 6)
    return apply(Op(random_.below(static_cast<std::size_t>(Op::Ceil) + 1)), term(depth - 1));
  if (kind < 8) return power(depth - 1);
  Term a = term(depth - 1);
  Term b = random_.one_in(3) ? constant() : term(depth - 1);
  if (random_.one_in(2)) std::swap(a, b);
  if (kind == 8) return choice(claim(depth - 1), a, b);
  constexpr std::array kBinary{Op::Add, Op::Add, Op::Add,   Op::Sub, Op::Sub, Op::Mul,
                               Op::Mul, Op::Div, Op::Atan2, Op::Min, Op::Max};
  return apply(kBinary[kind - 9], a, b);
}

Term Generator::definite_term(int depth) {
  const bool before = std::exchange(is_definite_, true);
  Term result = term(depth);
  is_definite_ = before;
  return result;
}

Claim Generator::definite_claim(int depth) {
  const bool before = std::exchange(is_definite_, true);
  Claim result = claim(depth);
  is_definite_ = before;
  return result;
}

Term Generator::smooth_term(int depth) {
  if (depth == 0) return variable();
  const Term a = smooth_term(depth - 1);
  constexpr std::array kUnary{Op::Sin, Op::Cos, Op::Atan, Op::Tanh, Op::Asinh};
  if (random_.one_in(2)) return apply(kUnary[random_.below(kUnary.size())], a);
  const Op op = Op(static_cast<std::size_t>(Op::Add) + random_.below(3));
  return apply(op, a, random_.one_in(3) ? random_.uniform(-2, 2) : smooth_term(depth - 1));
}

Claim Generator::against_own_value(const Term& left, const std::string& relation) const {
  const Real value = left.at(planted_);
  if (!value.has_value() || (is_definite_ && !value.enclosure().is_point()))
    return compare(left, relation, 0.0);
  Claim result = compare(left, relation, interval_constant(value.enclosure(), value));
  result.at = [elsewhere = result.at, planted = planted_, relation](const Point& p) {
    for (const Axis axis : {X, Y, Z, K}) {
      if (p[axis].enclosure() != planted[axis].enclosure()) return elsewhere(p);
    }
    return holds(relation, 0);
  };
  return result;
}

Claim Generator::planted_claim(const std::string& relation) {
  Term left = term(3);
  while (!left.at(planted_).has_value()) left = term(3);
  return against_own_value(left, relation);
}

Claim Generator::claim(int depth) {
  const std::size_t kind = depth <= 1 ? 4 + random_.below(4) : random_.below(8);
  if (kind == 0) return !claim(depth - 1);
  if (kind < 4) {
    const Claim a = claim(depth - 1), b = claim(depth - 1);
    if (kind < 3) return kind == 1 ? a && b : a || b;
    const Claim c = claim(0);
    return {fmt::format("(if {} then {} else {})", c.text, a.text, b.text),
            ((c && a) || (!c && b)).at};
  }
  const Term left = term(depth);
  const std::string relation = kRelations[random_.below(kRelations.size())];
  if (kind == 4) return compare(left, relation, random_.one_in(2) ? constant() : term(depth));
  if (kind > 5) return against_own_value(left, relation);
  if (random_.one_in(4)) return member(left, decimal("0.1"), pi());
  const double a = number(), b = number();
  return member(left, std::min(a, b), std::max(a, b));
}

}  // namespace pav::testing
