// Simulates random smooth systems, with ranges of controls and of disturbances, from points of the
// results. The simulation is in doubles, from points that are almost never on a face.
#include <fmt/core.h>

#include "tests/unit/builtins/trial.hpp"

namespace pav::testing {
namespace {

using State = std::array<double, 2>;

// The control is z, in [-1, 1]. The disturbance is t, in [-noise, noise]. One plant in three is a
// flow, whose rate is what the mapping would add to the state.
class Plant {
 public:
  Plant(Random& random, double noise) : random_(random), noise_(noise), is_flow_(random.one_in(3)) {
    script = is_flow_ ? "f = flow<(" : "f = mapping(";
    for (const std::size_t i : {0, 1}) {
      const auto some = [&](double size) {
        return random.one_in(4) ? 0 : random.uniform(-size, size);
      };
      const Row row = rows_[i] = {random.uniform(0.4, 1.25),        some(0.4), some(0.4), some(0.8),
                                  random.one_in(3) ? some(0.3) : 0, some(1)};
      script += fmt::format(
          "{10}{0} = {11}{2} * {0} + {3} * {1} + {4} * sin(2 * {1}) + {5} * z + {6} * z^2 * {0} + "
          "{7} * "
          "{8}{9}",
          kNames[i], kNames[1 - i], exactly(row.own), exactly(row.other), exactly(row.wave),
          exactly(row.gain), exactly(row.bend), exactly(row.noise), noise > 0 ? "t" : "0",
          i == 0     ? ", "
          : is_flow_ ? "), 1>\n"
                     : ")\n",
          is_flow_ ? "rate " : "", is_flow_ ? fmt::format("-{} + ", kNames[i]) : "");
    }
    script += fmt::format(
        "U = box(z in [-1, 1])\nW = {}\neps = 0.15\n"
        "X = box(x in [-1, 1.5], y in [-1, 1]) | box(x in [-1.5, 0.25], y in [-1.5, 0.5])\n"
        "T = box(x in [-0.375, 0.375], y in [-0.375, 0.375])\n",
        noise > 0 ? fmt::format("box(t in [-{0}, {0}])", exactly(noise)) : "()");
  }

  // A flow ends as soon as it leaves the domain, if it `is_fenced`.
  State step(State state, double z, bool is_fenced = true) const {
    constexpr int kSubsteps = 128;
    const double t = noise_ * std::clamp(random_.uniform(-2, 2), -1.0, 1.0);
    if (!is_flow_) return passed = image(state, z, t);
    const std::size_t shown = random_.below(kSubsteps);
    passed = state;
    for (std::size_t k = 0; k < kSubsteps && (!is_fenced || is_in_domain(state)); ++k) {
      if (k == shown) passed = state;
      state = moved(state, moved(state, state, 0.5 / kSubsteps, z, t), 1.0 / kSubsteps, z, t);
    }
    return state;
  }

  bool is_flow() const { return is_flow_; }

  static bool is_in_domain(State s) {
    return (-1 <= s[0] && s[0] <= 1.5 && std::abs(s[1]) <= 1) ||
           (-1.5 <= s[0] && s[0] <= 0.25 && -1.5 <= s[1] && s[1] <= 0.5);
  }
  static bool has_arrived(State s) { return std::max(std::abs(s[0]), std::abs(s[1])) <= 0.375; }

  State state_in(const Boxes& boxes) const {
    const Sides& box = boxes[random_.below(boxes.size())];
    return {random_.uniform(box[X].lo, box[X].hi), random_.uniform(box[Y].lo, box[Y].hi)};
  }

  // Any control that the boxes allow in this state, and often an extreme one.
  std::optional<double> control_from(const Boxes& law, State state) const {
    std::optional<double> control;
    std::size_t seen = 0;
    for (const Sides& box : law) {
      if (box[X].contains(state[0]) && box[Y].contains(state[1]) && random_.one_in(++seen))
        control = random_.point_in(box[Z]);
    }
    return control;
  }

  // Of some controls, the one that ends nearest to the origin without leaving the domain.
  State greedy_step(State state) const {
    State best{9, 9};
    for (int i = 0; i < 8; ++i) {
      const State next = step(state, random_.point_in({-1, 1}));
      if (is_in_domain(next) && std::hypot(next[0], next[1]) < std::hypot(best[0], best[1]))
        best = next;
    }
    return best;
  }

  std::string script;
  mutable State passed{};  // in the last step

 private:
  State image(State state, double z, double t) const {
    State next{};
    for (const std::size_t i : {0, 1}) {
      const auto [own, other, wave, gain, bend, noise] = rows_[i];
      next[i] = own * state[i] + other * state[1 - i] + wave * std::sin(2 * state[1 - i]) +
                gain * z + bend * z * z * state[i] + noise * t;
    }
    return next;
  }

  State moved(State from, State rate_at, double time, double z, double t) const {
    const State next = image(rate_at, z, t);
    return {from[0] + time * (next[0] - rate_at[0]), from[1] + time * (next[1] - rate_at[1])};
  }

  struct Row {
    double own, other, wave, gain, bend, noise;
  };
  Random& random_;
  double noise_;
  bool is_flow_;
  std::array<Row, 2> rows_{};
};

constexpr int kOrbits = 10, kLongEnough = 2000;

double some_noise(Random& random) { return random.one_in(2) ? 0 : random.uniform(0, 0.1); }

TEST_CASE("the controls over a kernel keep a simulation in it, and none do from outside") {
  int kept = 0, lost = 0;
  for_each_trial(44, 50, [&](Random& random) {
    const double noise = some_noise(random);
    const Plant plant(random, noise);
    INFO(plant.script);
    const std::vector<Value> parts = run_maybe_stopped(
        random, plant.script +
                    "(out, K, _) = viable<f, U, W, eps> X\nlaw = controls<f, U, W, K, eps> " +
                    (plant.is_flow() ? "X" : "K") +
                    "\n"
                    "(out, K, law, stopping ())");
    const Boxes outside = boxes_in(parts[0]), kernel = boxes_in(parts[1]), law = boxes_in(parts[2]);
    for (int orbit = 0; orbit < kOrbits && !kernel.empty(); ++orbit, ++kept) {
      State state = plant.state_in(kernel);
      for (int i = 0; i < 30; ++i) {
        const std::optional<double> control = plant.control_from(law, state);
        if (!control && as_bool(parts[3])) break;
        REQUIRE(control.has_value());
        state = plant.step(state, control.value_or(0));
        REQUIRE(plant.control_from(kernel, state).has_value());
      }
    }
    for (int orbit = 0; orbit < kOrbits && noise == 0 && !outside.empty(); ++orbit, ++lost) {
      State state = plant.state_in(outside);
      for (int i = 0; i < kLongEnough && Plant::is_in_domain(state); ++i)
        state = plant.greedy_step(state);
      REQUIRE(!Plant::is_in_domain(state));
    }
  });
  CHECK(std::min(kept, lost) >= 3 * kOrbits);
}

TEST_CASE("the law of a basin brings a simulation to the target, and nothing does from outside") {
  int arrived = 0, lost = 0;
  for_each_trial(45, 50, [&](Random& random) {
    const double noise = some_noise(random);
    const Plant plant(random, noise);
    INFO(plant.script);
    const std::vector<Value> parts =
        run_maybe_stopped(random, plant.script + "decide<f, U, W, T, eps> X");
    const Boxes basin = boxes_in(parts[0]), outside = boxes_in(parts[1]), law = boxes_in(parts[3]);
    for (int orbit = 0; orbit < kOrbits && !basin.empty(); ++orbit, ++arrived) {
      State state = plant.state_in(basin);
      for (std::size_t steps = 0; !Plant::has_arrived(state); ++steps) {
        const std::optional<double> control = plant.control_from(law, state);
        REQUIRE((control && steps < law.size() && Plant::is_in_domain(state)));
        state = plant.step(state, control.value_or(0));
      }
    }
    for (int orbit = 0; orbit < kOrbits && noise == 0 && !outside.empty(); ++orbit, ++lost) {
      State state = plant.state_in(outside);
      for (int i = 0; i < 100 && Plant::is_in_domain(state); ++i) {
        REQUIRE(!Plant::has_arrived(state));
        state = plant.greedy_step(state);
      }
    }
  });
  CHECK(std::min(arrived, lost) >= 3 * kOrbits);
}

TEST_CASE("a simulation stays in what is reachable") {
  int steps = 0;
  for_each_trial(46, 30, [&](Random& random) {
    const Plant plant(random, some_noise(random));
    INFO(plant.script);
    const std::vector<Value> parts =
        run_maybe_stopped(random, plant.script +
                                      "V = box(z in [-0.25, 0.25]) * box(t in [-0.125, 0.125])\n"
                                      "(reachable<f, V, T, eps> X, advance<f, V, eps> T)");
    const Boxes reached = boxes_in(parts[0]), image = boxes_in(parts[1]);
    for (int orbit = 0; orbit < kOrbits; ++orbit) {
      State state{random.uniform(-0.375, 0.375), random.uniform(-0.375, 0.375)};
      for (int i = 0; i < 30 && Plant::is_in_domain(state); ++i, ++steps) {
        REQUIRE(plant.control_from(reached, state).has_value());
        if (i == 0)
          REQUIRE(plant.control_from(image, plant.step(state, random.uniform(-0.25, 0.25), false))
                      .has_value());
        state = plant.step(state, random.uniform(-0.25, 0.25));
        if (Plant::is_in_domain(plant.passed))
          REQUIRE(plant.control_from(reached, plant.passed).has_value());
      }
    }
  });
  CHECK(steps > 1000);
}

}  // namespace
}  // namespace pav::testing
