// Random systems on blocks of random boxes, against closed forms and against MPFR.
#include "stdlib/flow/solution.hpp"

#include "stdlib/formula/derivative.hpp"
#include "stdlib/formula/evaluation.hpp"
#include "stdlib/formula/indicator.hpp"
#include "stdlib/formula/printing.hpp"
#include "stdlib/interval/decimal.hpp"
#include "stdlib/interval/rounding.hpp"
#include "tests/unit/flow/precise_solution.hpp"
#include "tests/unit/support.hpp"

namespace pav::testing {
namespace {

using Sides = std::map<Variable, Interval>;

// By box, and then by formula.
std::vector<std::vector<Interval>> enclosures_of(std::span<const Formula> formulas,
                                                 std::span<const Sides> boxes) {
  Tape tape;
  std::vector<Slot> slots;
  for (const Formula& formula : formulas) slots.push_back(tape.add(formula));
  const RoundUpward upward;
  Scratch scratch;
  Evaluation evaluation(scratch, tape, boxes.size());
  const Column column = scratch.column(boxes.size());
  for (std::size_t i = 0; i < tape.variables().size(); ++i) {
    for (std::size_t lane = 0; lane < boxes.size(); ++lane)
      column.set(lane, boxes[lane].at(tape.variables()[i]));
    evaluation.set_input(i, column);
  }
  evaluation.run_all();
  std::vector<std::vector<Interval>> results(boxes.size());
  for (std::size_t lane = 0; lane < boxes.size(); ++lane) {
    for (const Slot slot : slots) results[lane].push_back(evaluation[slot].get(lane));
  }
  return results;
}

bool encloses(Interval side, const Precise& truth, double error) {
  return (side.lo == -kInfinity || (truth - side.lo).rounded() >= -error) &&
         (side.hi == kInfinity || (truth - side.hi).rounded() <= error);
}

Interval random_side(Random& random, Interval range) {
  const double lo = random.uniform(range.lo, range.hi);
  return {lo, lo + (random.one_in(3) ? 0 : std::pow(10, random.uniform(-9, -0.7)))};
}

// Mostly well inside the domain of each function.
Formula random_rate(Random& random, std::span<const Variable> inputs, int depth, bool may_kink) {
  if (depth == 0)
    return random.one_in(5) ? Formula(random.uniform(-2, 2)) : inputs[random.below(inputs.size())];
  Formula a = random_rate(random, inputs, depth - 1, may_kink);
  if (a.is_constant()) return a;
  const auto other = [&] {
    return random_rate(random, inputs, static_cast<int>(random.below(depth)), may_kink);
  };
  const Formula positive =
      random.uniform(1.1, 2) + (random.one_in(4) ? a : Formula::apply(Op::Sqr, a));
  if (random.one_in(2)) {
    constexpr std::array kArithmetic{Op::Add, Op::Sub, Op::Mul, Op::Min, Op::Max};
    return Formula::apply(kArithmetic[random.below(may_kink ? 5 : 3)], a, other());
  }
  constexpr std::array kRest{Op::Div, Op::Pow, Op::PowInt, Op::Atan2};
  const auto op =
      random.one_in(4)
          ? kRest[random.below(kRest.size())]
          : static_cast<Op>(random.below(static_cast<int>(Op::Abs) + (may_kink ? 1 : 0)));
  switch (op) {
    case Op::Sqrt:
    case Op::Log:
    case Op::Acosh: return Formula::apply(op, positive);
    case Op::Asin:
    case Op::Acos:
    case Op::Atanh:
    case Op::Tan: return Formula::apply(op, a * 0.375);
    case Op::Div:
    case Op::Atan2: return Formula::apply(op, other(), positive);
    case Op::Pow: return Formula::apply(op, positive, other());
    case Op::PowInt:
      return Formula::apply(op, random.one_in(2) ? a : positive,
                            static_cast<double>(random.below(9)) - 3);
    default: return Formula::apply(op, a);
  }
}

template <class Trial>
void go_round_levels(unsigned seed, long quick, Trial trial) {
  const std::vector<SimdLevel> levels = supported_simd_levels();
  const long only = from_environment("PAV_TRIAL", -1);
  for (long i = 0; i < trials(quick); ++i) {
    if (only >= 0 && i != only) continue;
    INFO("trial " << i);
    set_simd_level(levels[i % levels.size()]);
    Random random(seed, i);
    trial(random);
  }
}

TEST_CASE("solutions of random systems, and their slopes, hold those of MPFR") {
  const std::vector<Variable> all{Variable::declare("k"), Variable::declare("x"),
                                  Variable::declare("y"), Variable::declare("z")};
  const Variable t = Variable::declare("t");
  long compared = 0, sharp = 0, sloped = 0;
  go_round_levels(70, 120, [&](Random& random) {
    const std::span inputs = std::span(all).first(2 + random.below(3));
    const std::vector<Variable> states(inputs.begin() + 1, inputs.end());
    const bool may_kink = random.one_in(3);
    std::vector<Formula> rates;
    std::string text;
    for (const Variable state : states) {
      rates.push_back(random_rate(random, inputs, 2 + static_cast<int>(random.below(2)), may_kink));
      text += "rate " + state.name() + " = " + to_string(rates.back()) + ", ";
    }
    INFO(text);
    const std::vector<Formula> start(states.begin(), states.end());
    std::vector<Formula> formulas =
        flow::solution(flow::equations_of(states, rates, nullptr), t, start);
    const std::size_t row = random.below(states.size());
    const Variable input = inputs[random.below(inputs.size())];
    const bool wants_slope = random.one_in(2);
    formulas.push_back(domain_indicator(formulas[0]));
    if (wants_slope) formulas.push_back(derivative_of(formulas[row], input));

    std::vector<Sides> boxes(1 + random.below(11));
    for (Sides& box : boxes) {
      const bool is_point = random.one_in(3);
      for (const Variable axis : inputs) {
        box[axis] = random_side(random, {-1, 1});
        if (is_point) box[axis].hi = box[axis].lo;
      }
      const double time = std::round(random.uniform(-24, 40)) / 64;
      box[t] = {time, time + (random.one_in(4) ? std::round(random.uniform(0, 24)) / 64 : 0)};
    }
    const std::size_t lane = random.below(boxes.size());
    const Sides& box = boxes[lane];
    const std::vector<Interval> found = enclosures_of(formulas, boxes)[lane];
    CHECK(found == enclosures_of(formulas, {&box, 1})[0]);

    PrecisePoint point;
    for (const Variable axis : inputs) point[axis] = random.point_in(box.at(axis));
    const double time = std::round(random.point_in(box.at(t)) * 64) / 64;
    const std::optional<PrecisePoint> end = precise_solution(states, rates, point, time);
    if (!end) return;
    ++compared;
    std::string place;
    for (const auto& [axis, side] : box)
      place += axis.name() + " in " + format_interval(side) + ", ";
    INFO(place, "at the time ", time);
    for (std::size_t i = 0; i < states.size(); ++i) {
      const Precise& truth = end->at(states[i]);
      REQUIRE_MESSAGE(encloses(found[i], truth, 1e-20), format_interval(found[i]), " lacks ",
                      truth.rounded());
    }
    REQUIRE(found[states.size()].hi == 1);
    sharp += found[row].width() < 1e-12 ? 1 : 0;
    if (!wants_slope || !found.back().is_bounded()) return;
    constexpr double kNudge = 0x1p-70;
    point[input] = point[input] + kNudge;
    if (const std::optional<PrecisePoint> nudged = precise_solution(states, rates, point, time)) {
      REQUIRE(
          encloses(found.back(), (nudged->at(states[row]) - end->at(states[row])) / kNudge, 1e-17));
      ++sloped;
    }
  });
  CHECK(compared > trials(90));
  CHECK(sharp > trials(15));
  CHECK(sloped > trials(30));
}

// x = s / (1 - s t) blows up at t = 1 / s.
TEST_CASE("a solution is never proved to last through a blow-up") {
  const Variable x = Variable::declare("x"), t = Variable::declare("t");
  const Formula start = x;
  const Formula end =
      flow::solution(flow::equations_of({x}, {start * start}, nullptr), t, {&start, 1})[0];
  long proved = 0;
  go_round_levels(71, 400, [&](Random& random) {
    Sides box{{x, random_side(random, {-3, 3})}};
    const double pole = 1 / box[x].hi, nearness = std::pow(10, random.uniform(-14, 0));
    box[t] = Interval::point(pole * (random.one_in(3) ? 1 + nearness : 1 - nearness));
    const std::vector<Interval> found =
        enclosures_of(std::array{end, domain_indicator(end)}, {&box, 1})[0];
    const Precise s = random.point_in(box[x]), room = Precise(1) - s * box[t].lo;
    REQUIRE((room.rounded() > 0 ? encloses(found[0], s / room, 0) : found[1].lo == 0));
    proved += found[1].lo == 1 ? 1 : 0;
  });
  CHECK(proved > trials(60));
}

// A spiral, in units of very different sizes. It takes hundreds of steps, so errors are frozen.
TEST_CASE("a long linear flow holds its closed form, and hardly more") {
  const Variable x = Variable::declare("x"), y = Variable::declare("y");
  go_round_levels(72, 40, [&](Random& random) {
    const double growth = random.uniform(-0.02, 0.02), speed = random.uniform(1, 4);
    const double unit = std::ldexp(1, static_cast<int>(random.below(40)) - 20),
                 time = random.uniform(-100, 100);
    const std::vector<Formula> start{x, y};
    const std::vector<Formula> rates{growth * start[0] - speed / unit * start[1],
                                     speed * unit * start[0] + growth * start[1]};
    const Interval scaled = random_side(random, {-1, 1});
    const Sides box{{x, random_side(random, {-1, 1})}, {y, {scaled.lo * unit, scaled.hi * unit}}};
    const Interval found = enclosures_of(
        flow::solution(flow::equations_of({x, y}, rates, nullptr), time, start), {&box, 1})[0][0];
    const Precise angle = Precise(speed) * time, gain = precisely(Op::Exp, Precise(growth) * time);
    Interval truth = Interval::empty();
    for (const double a : {box.at(x).lo, box.at(x).hi}) {
      for (const double b : {scaled.lo, scaled.hi}) {
        const Precise corner =
            gain * (precisely(Op::Cos, angle) * a - precisely(Op::Sin, angle) * b);
        REQUIRE(encloses(found, corner, 0));
        truth = hull(truth, Interval::point(corner.rounded()));
      }
    }
    CHECK(found.width() <
          truth.width() + 0.02 * gain.rounded() * (box.at(x).width() + scaled.width()) + 1e-9);
  });
}

TEST_CASE("many times of one system and start are one call") {
  const Formula x = Variable::declare("x"), k = Variable::declare("k");
  Tape tape;
  for (int time = 1; time <= 5; ++time) {
    const flow::Equations decay = flow::equations_of({x.variable()}, {-k * x}, nullptr);
    const Formula start = 1.0;
    tape.add(flow::solution(decay, time, {&start, 1})[0]);
  }
  REQUIRE(tape.calls().size() == 1);
  CHECK(tape.calls()[0].all.slots.size() == 5);
}

}  // namespace
}  // namespace pav::testing
