#include "tests/unit/builtins/trial.hpp"

#include <fmt/core.h>

#include <chrono>
#include <future>

#include "stdlib/base/stop.hpp"
#include "tests/unit/builtins/shared_session.hpp"

namespace pav::testing {
namespace {

// Asks for a stop after a delay, and aborts a run that ignores it.
class Stopper {
 public:
  explicit Stopper(std::chrono::microseconds delay)
      : watcher_([delay, finished = finished_.get_future()] {
          if (finished.wait_for(delay) == std::future_status::ready) return;
          request_stop(StopReason::TimeLimit);
          if (finished.wait_for(std::chrono::minutes(1)) != std::future_status::ready)
            request_abort();
        }) {}
  ~Stopper() {
    finished_.set_value();
    watcher_.join();
    clear_stop_requests();
  }
  Stopper(const Stopper&) = delete;
  Stopper& operator=(const Stopper&) = delete;

 private:
  std::promise<void> finished_;
  std::thread watcher_;
};

Variable variable_of(std::size_t axis) { return Variable::declare(kNames[axis], axis == K); }

Interval side_around(Random& random, double centre) {
  const auto reach = [&] {
    return random.one_in(6)
               ? 0
               : std::ldexp(random.uniform(1, 2), 1 - static_cast<int>(random.below(3)));
  };
  const double scale = random.one_in(2) ? 1 : std::ldexp(1, -static_cast<int>(random.below(55)));
  return {centre - scale * reach(), centre + scale * reach()};
}

}  // namespace

void for_each_trial(unsigned seed, long quick, const std::function<void(Random&)>& trial) {
  // A session keeps the syntax of every script, which over a campaign would fill the memory.
  constexpr long kTrialsPerSession = 1000;
  const std::vector<SimdLevel> levels = supported_simd_levels();
  const long only = from_environment("PAV_TRIAL", -1);
  for (long number = 0; number < trials(quick); ++number) {
    if (only >= 0 && number != only) continue;
    if (number == only || number % kTrialsPerSession == 0) {
      session_of_trials.emplace(RunSettings{0, true});
      run_text("var x, y, z, tag, s, t\nint k");
    }
    set_simd_level(levels[number % levels.size()]);
    INFO("trial " << number << " at " << std::string(name_of(simd_level())));
    Random random(seed, number);
    trial(random);
  }
  session_of_trials.reset();
  set_simd_level(levels.back());
}

std::vector<Value> run_maybe_stopped(Random& random, const std::string& script) {
  const double microseconds = random.one_in(4) ? std::exp(random.uniform(3, 10)) : 1e5;
  const Stopper stopper(std::chrono::microseconds(static_cast<long>(microseconds)));
  try {
    const Value result = run_text(script);
    std::vector<Value> items = result.is<TuplePtr>() ? as_tuple(result) : std::vector{result};
    // A map runs only when its boxes are asked for.
    for (const Value& item : items) {
      if (is_set(item)) as_subpaving(item);
    }
    return items;
  } catch (const ScriptError& error) {
    FAIL(render(error));
  } catch (const Aborted&) {
    FAIL("it did not stop: " << script);
  }
  return {};
}

Boxes boxes_in(const Value& set) {
  const Subpaving subpaving = as_subpaving(set);
  std::array<std::size_t, kNames.size()> positions{};
  for (std::size_t axis = 0; axis < positions.size(); ++axis)
    positions[axis] = subpaving.axes()->find(variable_of(axis));
  Boxes boxes;
  bool are_well_formed = true;
  subpaving.for_each([&](std::span<const Interval> sides) {
    Sides& box = boxes.emplace_back();
    for (std::size_t axis = 0; axis < box.size(); ++axis) {
      const Interval side = box[axis] =
          positions[axis] == Axes::kAbsent ? Interval{} : sides[positions[axis]];
      are_well_formed = are_well_formed && !side.is_empty() && side.lo < kInfinity &&
                        side.hi > -kInfinity && (axis != K || side == integers_in(side));
    }
  });
  REQUIRE(are_well_formed);
  return boxes;
}

void define_boxes(const std::string& name, const Boxes& boxes, const std::vector<Axis>& axes) {
  std::vector<Variable> variables;
  std::ranges::transform(axes, std::back_inserter(variables), variable_of);
  SubpavingBuilder builder(Axes::of(variables));
  std::vector<Interval> sides(axes.size());
  for (const Sides& box : boxes) {
    std::ranges::transform(axes, sides.begin(), [&](Axis axis) { return box[axis]; });
    builder.add(sides);
  }
  shared_session().define(name, std::move(builder).finish());
}

std::string text_of(const Boxes& boxes, const std::vector<Axis>& axes) {
  std::string text;
  for (const Sides& box : boxes) {
    text += text.empty() ? "(box(" : " | box(";
    for (const Axis axis : axes) {
      text += fmt::format("{} in [{}, {}]{}", kNames[axis], exactly(box[axis].lo),
                          exactly(box[axis].hi), axis == axes.back() ? ")" : ", ");
    }
  }
  return text + ")";
}

std::string text_of(const Point& point) {
  std::string text;
  for (const Axis axis : {X, Y, Z, K})
    text += fmt::format(" {} = {:a}", kNames[axis], point[axis].enclosure().lo);
  return text;
}

Sides random_box(Random& random, Generator& generator, const std::vector<Axis>& axes) {
  Sides box;
  const bool is_elsewhere = random.one_in(4);
  for (const Axis axis : axes) {
    const double centre = is_elsewhere ? generator.number() : generator.planted(axis);
    Interval side = side_around(random, centre);
    if (generator.is_wild() && random.one_in(3))
      side = hull(Interval::point(centre), random.awkward_interval());
    box[axis] = axis == K ? Interval{std::floor(side.lo), std::ceil(side.hi)} : side;
  }
  return box;
}

Boxes random_domain(Random& random, Generator& generator, const std::vector<Axis>& axes) {
  Boxes boxes(random.one_in(3) ? 2 + random.below(2) : 1);
  for (Sides& box : boxes) {
    for (const Axis axis : axes) {
      const double a = generator.number(), b = generator.number();
      Interval side{std::min(a, b), std::max(a, b)};
      if (&box == boxes.data()) side = hull(side, Interval::point(generator.planted(axis)));
      if (random.one_in(2)) side = hull(side, {-1, 2});
      if (generator.is_wild() && random.one_in(4)) side = hull(side, random.awkward_interval());
      box[axis] = axis == K ? Interval{std::floor(side.lo), std::ceil(side.hi)} : side;
    }
  }
  return boxes;
}

Point point_in(Random& random, const Sides& box) {
  Point point;
  for (std::size_t axis = 0; axis < box.size(); ++axis) {
    const double value = random.point_in(box[axis]);
    point[axis] = axis == K ? std::round(value) : value;
  }
  return point;
}

Point point_in(Random& random, const Boxes& boxes) {
  return point_in(random, boxes[random.below(boxes.size())]);
}

Truth lies_in(const Point& point, const Sides& box) { return lies_in(point, Boxes{box}); }

Truth lies_in(const Point& point, const Boxes& boxes) {
  Sides rough;
  std::ranges::transform(point, rough.begin(), &Real::enclosure);
  Truth found = Truth::No;
  for (const Sides& box : boxes) {
    if (!std::ranges::equal(box, rough, &Interval::meets)) continue;
    Truth here = Truth::Yes;
    for (std::size_t axis = 0; axis < box.size(); ++axis) {
      if (!box[axis].contains(rough[axis])) here = std::min(here, lies_in(point[axis], box[axis]));
    }
    if ((found = std::max(found, here)) == Truth::Yes) break;
  }
  return found;
}

void check_boxes(Random& random, const Boxes& boxes, const Claim& claim, Truth expected,
                 const Point& special) {
  constexpr std::size_t kMostPoints = 40;
  const auto check = [&](const Point& point) {
    const Truth truth = claim.at(point);
    if (truth != Truth::Unsettled) REQUIRE_MESSAGE(truth == expected, text_of(point));
  };
  for (std::size_t i = 0; i < std::min(kMostPoints, 8 * boxes.size()); ++i)
    check(point_in(random, boxes));
  if (lies_in(special, boxes) == Truth::Yes) check(special);
}

void check_paving(Random& random, std::span<const Value> parts, const Boxes& domain,
                  const Claim& claim, const Point& special) {
  REQUIRE(parts.size() == 3);
  Boxes all = boxes_in(parts[2]);
  for (const Truth expected : {Truth::No, Truth::Yes}) {
    const Boxes part = boxes_in(parts[expected == Truth::Yes ? 1 : 0]);
    check_boxes(random, part, claim, expected, special);
    all.insert(all.end(), part.begin(), part.end());
  }
  for (int i = 0; i < 10; ++i) {
    const Point point = point_in(random, domain);
    REQUIRE_MESSAGE(lies_in(point, all) == Truth::Yes, "not covered:", text_of(point));
    REQUIRE(lies_in(point_in(random, all), domain) == Truth::Yes);
  }
}

}  // namespace pav::testing
