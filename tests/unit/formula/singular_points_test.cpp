// Random formulas whose parts vanish together, on boxes around that zero, against MPFR.
#include "stdlib/formula/evaluation.hpp"
#include "stdlib/formula/printing.hpp"
#include "stdlib/interval/decimal.hpp"
#include "stdlib/interval/rounding.hpp"
#include "tests/unit/formula_value.hpp"
#include "tests/unit/support.hpp"

namespace pav::testing {
namespace {

Formula of(Op op, const Formula& operand) { return Formula::apply(op, operand); }

Formula vanishing_with(Random& random, const Formula& gap, const Formula& other, int depth) {
  if (depth == 0) return random.one_in(2) ? gap : std::round(random.uniform(-6, 6)) / 2 * gap;
  const Formula a = vanishing_with(random, gap, other, static_cast<int>(random.below(depth)));
  const auto another = [&] { return vanishing_with(random, gap, other, depth - 1); };
  constexpr std::array kOdd{Op::Sin,   Op::Tan,   Op::Asin, Op::Atan, Op::Sinh, Op::Tanh,
                            Op::Asinh, Op::Atanh, Op::Abs,  Op::Sqrt, Op::Sqr,  Op::Neg};
  constexpr std::array kOneAtZero{Op::Exp, Op::Cos, Op::Cosh};
  constexpr std::array kArithmetic{Op::Add, Op::Sub, Op::Mul, Op::Min, Op::Max};
  switch (random.below(12)) {
    case 0: return of(kOneAtZero[random.below(kOneAtZero.size())], a) - 1.0;
    case 1: return of(random.one_in(2) ? Op::Log : Op::Acos, 1.0 + a);
    case 2: return Formula::apply(Op::Pow, a, std::round(random.uniform(1, 12)) / 4);
    case 3: return Formula::apply(Op::Pow, 1.0 + a, std::round(random.uniform(-12, 12)) / 4) - 1.0;
    case 4: return (2.0 + a) / (4.0 + another()) - 0.5;
    case 5: return (2.0 + a) * (another() - 1.0) + 2.0;
    case 6: return Formula::apply(Op::Max, -1.0, Formula::apply(Op::Min, a, 0.5));
    case 7: return random.one_in(2) ? a * other : a / (other + another());
    case 8: return a * (other + of(Op::Log, another()));
    case 9: return Formula::apply(kArithmetic[random.below(kArithmetic.size())], a, another());
    default: return of(kOdd[random.below(kOdd.size())], a);
  }
}

using Sides = std::map<Variable, Interval>;

// Nothing if the formula has no second enclosure.
std::optional<Interval> enclosure_of(const Formula& formula, const Sides& box) {
  Tape tape;
  const Slot slot = tape.add(formula);
  if (!tape.second_enclosures().contains(slot)) return std::nullopt;
  const RoundUpward upward;
  Scratch scratch;
  Evaluation evaluation(scratch, tape, 1);
  for (std::size_t i = 0; i < tape.variables().size(); ++i)
    kernels().fill(evaluation.input(i), box.at(tape.variables()[i]), kWidestVector);
  evaluation.run_all();
  return evaluation[slot].get(0);
}

double distance(Random& random) {
  return random.one_in(4) ? 0 : std::pow(10, random.uniform(-4, 0.6)) * (random.one_in(2) ? 1 : -1);
}

// Returns whether the box holds the centre, and the enclosure is bounded all the same.
bool check_around(Random& random, const Formula& formula,
                  const std::map<Variable, double>& centre) {
  Sides box;
  bool holds_centre = true;
  std::string place;
  for (const auto& [variable, at] : centre) {
    const Interval side = box[variable] =
        hull(Interval::point(at + distance(random)), Interval::point(at + distance(random)));
    holds_centre = holds_centre && side.contains(at);
    place += " " + variable.name() + " in " + format_interval(side);
  }
  const std::optional<Interval> found = enclosure_of(formula, box);
  if (!found) return false;
  INFO(to_string(formula), " on", place, " is within ", format_interval(*found));
  for (int i = 0; i < 4; ++i) {
    std::map<Variable, double> point;
    for (const auto& [variable, side] : box) {
      const double near = centre.at(variable) + distance(random) / 100;
      point[variable] =
          random.one_in(2) ? std::clamp(near, side.lo, side.hi) : random.uniform(side.lo, side.hi);
    }
    const double value = value_at(formula, point);
    if (!std::isfinite(value) || found->contains(value)) continue;
    // A difference that is exactly 0 leaves rounding, which a logarithm or a tiny divisor brings
    // into view. Unlike a true value, that changes with the precision.
    REQUIRE_MESSAGE(value != value_at(formula, point, 8000), "but is ", value);
  }
  return holds_centre && found->is_bounded();
}

// `make(random, gap, vanishing)` gives a formula that is singular where the gap is 0.
template <class Make>
void check_at_zeros(int seed, long least_bounded, Make make) {
  const Variable x = Variable::declare("x"), y = Variable::declare("y");
  Random random(seed);
  long bounded = 0;
  for (long trial = 0; trial < trials(3000); ++trial) {
    const double zero = random.one_in(2) ? 0 : std::round(random.uniform(-4, 4)) / 2;
    const Formula gap = random.one_in(3) ? zero - Formula(x) : Formula(x) - zero;
    const auto vanishing = [&](int most) {
      return vanishing_with(random, gap, y, static_cast<int>(random.below(most + 1)));
    };
    const Formula whole = make(random, gap, vanishing);
    const double other = random.one_in(4) ? 0 : random.uniform(-2, 2);
    if (!whole.is_constant()) bounded += check_around(random, whole, {{x, zero}, {y, other}});
  }
  CHECK(bounded > trials(least_bounded));
}

Formula to_the(const Formula& base, const Formula& exponent) {
  return Formula::apply(Op::Pow, base, exponent);
}

TEST_CASE("a bound at a singular point holds the values around it") {
  check_at_zeros(80, 150, [](Random& random, const Formula&, auto vanishing) {
    const Formula a = vanishing(3), b = vanishing(1);
    return random.one_in(3) ? b * of(Op::Log, a) : a / b;
  });
}

TEST_CASE("so does one past a cancellation of higher order") {
  check_at_zeros(82, 100, [](Random& random, const Formula& gap, auto vanishing) {
    const Formula a = vanishing(2), b = random.one_in(2) ? gap : vanishing(1);
    const Formula power = to_the(gap, static_cast<double>(1 + random.below(4)));
    switch (random.below(5)) {
      case 0: return 1.0 / a - 1.0 / b;
      case 1: return (a / b - 1.0) / power;
      case 2: return power / (a - b);
      case 3: return of(Op::Log, a) - (random.one_in(2) ? of(Op::Log, b) : 1.0 / b);
      default: return (a - b) / power;
    }
  });
}

TEST_CASE("so does one of a variable power") {
  check_at_zeros(83, 100, [](Random& random, const Formula&, auto vanishing) {
    const Formula a = vanishing(2), b = vanishing(1);
    return random.one_in(2) ? to_the(a, b) : to_the(1.0 + a, 1.0 / b);
  });
}

TEST_CASE("so does one where several variables vanish together") {
  const std::array axes{Variable::declare("x"), Variable::declare("y"), Variable::declare("z")};
  Random random(84);
  const auto any = [&] { return Formula(axes[random.below(axes.size())]); };
  long bounded = 0;
  for (long trial = 0; trial < trials(3000); ++trial) {
    const auto degree = static_cast<double>(1 + random.below(2));
    Formula sum = 0.0;
    for (std::size_t i = 0, count = 2 + random.below(2); i < count; ++i) {
      const Formula base = random.one_in(5) ? of(Op::Abs, axes[i]) : axes[i];
      const Formula term = to_the(base, random.one_in(6) ? random.below(7) / 2.0 + 1 : degree);
      sum = sum + (random.one_in(3) ? (1 + random.below(8)) / 4.0 * term : term);
    }
    const auto part = [&] { return vanishing_with(random, any(), any(), random.one_in(3)); };
    const Formula a = part(), b = part();
    const std::array shapes{a / sum,
                            a * b / sum,
                            a * b * part() / to_the(sum, 1.5),
                            a / of(Op::Sqrt, sum) * (b / of(Op::Sqrt, sum)),
                            (a + b) / of(Op::Sqrt, sum),
                            a * (0.5 + of(Op::Log, b / sum)),
                            a * (of(Op::Log, a) - of(Op::Log, sum))};
    const Formula& whole = shapes[random.below(shapes.size())];
    if (!whole.is_constant())
      bounded += check_around(random, whole, {{axes[0], 0}, {axes[1], 0}, {axes[2], 0}});
  }
  CHECK(bounded > trials(60));
}

TEST_CASE("so does one along a diagonal") {
  const Variable x = Variable::declare("x"), y = Variable::declare("y");
  Random random(86);
  long bounded = 0;
  for (long trial = 0; trial < trials(2000); ++trial) {
    const Formula u = random.one_in(3) ? 2.0 * Formula(x) - y : x, v = y;
    const auto difference = [&] {
      const auto op = static_cast<Op>(random.below(static_cast<int>(Op::IsPositive)));
      const Formula shared = random.one_in(2) ? 0.5 : random.one_in(2) ? u : v;
      const double power = std::round(random.uniform(-8, 12)) / 2;
      const std::array shapes{u - v,
                              of(op, u) - of(op, v),
                              of(Op::Log, u / v),
                              to_the(v, power) - to_the(u, power),
                              of(op, u * shared) - of(op, v * shared),
                              of(Op::Sin, u - v) * shared,
                              of(op, u + 1.0) - of(op, v + 2.0)};
      return shapes[random.below(shapes.size())];
    };
    const Formula above = difference(), whole = above / difference();
    const double at = random.one_in(3) ? std::round(random.uniform(-2, 2)) : random.uniform(-2, 2);
    if (!whole.is_constant()) bounded += check_around(random, whole, {{x, at}, {y, at}});
  }
  CHECK(bounded > trials(40));
}

Formula with_exponentials(Random& random, const Formula& x, const Formula& y, int depth) {
  const auto rate = [&] { return std::round(random.uniform(-6, 6)) / 2; };
  if (depth == 0) {
    const std::array exponents{x, -x, rate() * x, (x - y) / 4.0, rate() - of(Op::Sqr, x), y};
    return of(Op::Exp, exponents[random.below(exponents.size())]);
  }
  const Formula a = with_exponentials(random, x, y, depth - 1);
  constexpr std::array kUnary{Op::Neg, Op::Abs, Op::Sqr, Op::Sqrt};
  constexpr std::array kBinary{Op::Add, Op::Sub, Op::Mul, Op::Div};
  const Op op = kBinary[random.below(kBinary.size())];
  switch (random.below(6)) {
    case 0: return of(kUnary[random.below(kUnary.size())], a);
    case 1: return to_the(a, rate());
    case 2: return Formula::apply(op, random.one_in(2) ? rate() : y, a);
    default: return Formula::apply(op, a, with_exponentials(random, x, y, depth - 1));
  }
}

TEST_CASE("so does one past the overflow of an exponential") {
  const Variable x = Variable::declare("x"), y = Variable::declare("y");
  Random random(87);
  long bounded = 0;
  for (long trial = 0; trial < trials(2000); ++trial) {
    const auto part = [&] {
      return with_exponentials(random, x, y, static_cast<int>(random.below(3)));
    };
    const Formula a = part(), b = part();
    const std::array shapes{a / (1.0 + b), a / (a + b), a - b, a * b, of(Op::Log, a + b)};
    const auto far = [&] { return random.uniform(-1, 1) * (random.one_in(2) ? 1000 : 20); };
    const Formula& whole = shapes[random.below(shapes.size())];
    if (!whole.is_constant()) bounded += check_around(random, whole, {{x, far()}, {y, far()}});
  }
  CHECK(bounded > trials(100));
}

}  // namespace
}  // namespace pav::testing
