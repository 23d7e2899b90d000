// The algorithms that give pavings, against MPFR and against closed forms.
#include <fmt/core.h>

#include <algorithm>

#include "tests/unit/builtins/trial.hpp"

namespace pav::testing {
namespace {

std::string pave_script(const std::string& constraint, const Boxes& domain,
                        const std::vector<Axis>& axes, double eps) {
  return fmt::format("c = {}\npave<c, {}> {}", constraint, exactly(eps), text_of(domain, axes));
}

void check_pave(Random& random, const Claim& claim, const Boxes& domain,
                const std::vector<Axis>& axes, double eps, const Point& special) {
  const std::string script = pave_script(claim.text, domain, axes, eps);
  INFO(script);
  check_paving(random, run_maybe_stopped(random, script), domain, claim, special);
}

TEST_CASE("pave keeps the guarantee") {
  for_each_trial(11, 500, [](Random& random) {
    const std::vector axes{X, random.one_in(5) ? K : Y};
    Generator generator(random, axes);
    const Claim claim = generator.claim(3);
    check_pave(random, claim, random_domain(random, generator, axes), axes, 0.03,
               generator.planted());
  });
}

TEST_CASE("pave keeps the guarantee with awkward numbers") {
  for_each_trial(12, 400, [](Random& random) {
    const std::vector axes{X, random.one_in(5) ? K : Y};
    Generator generator(random, axes, Generator::Numbers::Wild);
    const Claim claim = generator.claim(3);
    const Boxes domain{random_box(random, generator, axes)};
    const std::string script =
        fmt::format("c = {}\nsetinv_with<outer c, inner c, fn _ -> bisect, 1e-320, 300> {}",
                    claim.text, text_of(domain, axes));
    INFO(script);
    check_paving(random, run_maybe_stopped(random, script), domain, claim, generator.planted());
  });
}

// It holds if the claim that ranks `count`-th does, with the truest first.
Claim at_least(std::size_t count, const std::vector<Claim>& claims) {
  std::string texts;
  for (const Claim& claim : claims) texts += claim.text + ", ";
  texts.resize(texts.size() - 2);
  return {fmt::format("(at_least<{}> ({}))", count, texts), [=](const Point& point) {
            if (count == 0 || count > claims.size()) return count == 0 ? Truth::Yes : Truth::No;
            std::vector<Truth> truths;
            truths.reserve(claims.size());
            for (const Claim& claim : claims) truths.push_back(claim.at(point));
            std::ranges::sort(truths, std::greater());
            return truths[count - 1];
          }};
}

Claim random_quorum(Random& random, Generator& generator, int depth) {
  std::vector<Claim> claims(3 + random.below(4));
  for (Claim& claim : claims) {
    claim = depth > 0 && random.one_in(5) ? random_quorum(random, generator, depth - 1)
                                          : generator.claim(1);
  }
  const Claim quorum = at_least(random.below(claims.size() + 2), claims);
  return random.one_in(3) ? !quorum : quorum;
}

TEST_CASE("at_least agrees with counting") {
  for_each_trial(51, 200, [](Random& random) {
    const std::vector axes{X, random.one_in(5) ? K : Y};
    Generator generator(random, axes);
    Claim claim = random_quorum(random, generator, 1);
    if (random.one_in(4)) claim = compare(choice(claim, x, x + 1), "<=", 0.5);
    check_pave(random, claim, random_domain(random, generator, axes), axes, 0.06,
               generator.planted());
  });
}

TEST_CASE("pave_to, and pave with a precision for each axis, keep the guarantee") {
  for_each_trial(52, 80, [](Random& random) {
    const std::vector axes{X, random.one_in(5) ? K : Y};
    Generator generator(random, axes);
    const Claim claim = generator.claim(2);
    const Boxes domain = random_domain(random, generator, axes);
    const std::string script =
        fmt::format("c = {}\n{} {}", claim.text,
                    random.one_in(2) ? "pave_to<c, 0.1>" : "pave<c, box(x = 0.01, y = 0.3)>",
                    text_of(domain, axes));
    INFO(script);
    check_paving(random, run_maybe_stopped(random, script), domain, claim, generator.planted());
  });
}

// A range of z, and a function of z whose least and greatest values over it are known.
struct Sweep {
  Term lo;
  Term hi;
  Term value;
  Term least;
  Term most;

  std::string binder() const { return fmt::format("z in [{}, {}]", lo.text, hi.text); }
};

Sweep random_sweep(Random& random, bool has_exact_ends) {
  const std::array<std::pair<Term, Term>, 5> ranges{{{0.25, 1.5},
                                                     {0.0, 3},
                                                     {0.0, pi()},
                                                     {decimal("0.1"), decimal("0.3")},
                                                     {decimal("0.1"), decimal("0.1")}}};
  const auto& [lo, hi] = ranges[random.below(has_exact_ends ? 2 : ranges.size())];
  const std::array<std::function<Term(const Term&)>, 6> increasing{
      [](const Term& t) { return t; },
      [](const Term& t) { return 0.0 - apply(Op::Cos, t); },
      [](const Term& t) { return apply(Op::Sqrt, t); },
      [](const Term& t) { return t * t * t + t - 1; },
      [](const Term& t) { return apply(Op::Max, t, 2 * t - 0.25); },
      [](const Term& t) { return apply(Op::Exp, t) - t; }};
  const auto& function = increasing[random.below(increasing.size())];
  return {lo, hi, function(z), function(lo), function(hi)};
}

// A body, and the closed forms of its two quantifications.
struct Family {
  Claim body;
  Claim for_some;
  Claim for_all;
};

Family random_family(Random& random, const Term& f, const Sweep& sweep) {
  const auto against = [&](const char* relation, const Term& g) { return compare(f, relation, g); };
  const Claim reached = against(">=", sweep.least) && against("<=", sweep.most);
  const Claim only_value = against("<=", sweep.least) && against(">=", sweep.most);
  const std::array<Family, 5> families{
      {{against("<=", sweep.value), against("<=", sweep.most), against("<=", sweep.least)},
       {against(">", sweep.value), against(">", sweep.least), against(">", sweep.most)},
       {against("=", sweep.value), reached, only_value},
       {against("=", sweep.value), reached, only_value},
       {!against("=", sweep.value), !only_value, !reached}}};
  return families[random.below(families.size())];
}

Claim quantified(bool is_universal, const std::string& binders, const Family& family) {
  return {fmt::format("({}<{}> {})", is_universal ? "forall" : "exists", binders, family.body.text),
          (is_universal ? family.for_all : family.for_some).at};
}

TEST_CASE("quantifiers agree with closed forms") {
  for_each_trial(13, 200, [](Random& random) {
    Generator generator(random, {X, Y});
    const Sweep sweep = random_sweep(random, false);
    const Family family = random_family(random, generator.term(2), sweep);
    Claim claim = quantified(random.one_in(2), sweep.binder(), family);
    if (random.one_in(4)) claim = !claim || generator.claim(1);
    check_pave(random, claim, random_domain(random, generator, {X, Y}), {X, Y}, 0.1,
               generator.planted());
  });
}

TEST_CASE("ico1, ico2 and jla agree with closed forms") {
  for_each_trial(9, 100, [](Random& random) {
    constexpr std::array kCalls{"ico1<hc4, forall<r> c, 0.2>", "ico2<hc4, r, c, 0.2>",
                                "ico2<outer, r, c, 0.2>", "jla<r, c, 0.2, 0.3>"};
    const std::vector axes{X, random.one_in(4) ? K : Y};
    Generator generator(random, axes);
    const Sweep sweep = random_sweep(random, false);
    const Family family = random_family(random, generator.term(2), sweep);
    const Boxes domain = random_domain(random, generator, axes);
    const std::string script =
        fmt::format("c = {}\nr = {}\n{} {}", family.body.text, sweep.binder(),
                    kCalls[random.below(kCalls.size())], text_of(domain, axes));
    INFO(script);
    check_paving(random, run_maybe_stopped(random, script), domain, family.for_all,
                 generator.planted());
  });
}

TEST_CASE("quantifiers are right in the last doubles at the ends of a range") {
  for_each_trial(14, 300, [](Random& random) {
    const Sweep sweep = random_sweep(random, false);
    const Family family = random_family(random, x, sweep);
    const Claim claim = quantified(random.one_in(2), sweep.binder(), family);
    const Interval end = (random.one_in(2) ? sweep.least : sweep.most).at({}).enclosure();
    const double reach = end.magnitude() * 0x1p-48 + 8 * kSmallest;
    check_pave(random, claim, {{end + Interval{-reach, reach}}}, {X}, kSmallest, {end.lo});
  });
}

TEST_CASE("a quantifier over integers is a finite conjunction or disjunction") {
  for_each_trial(15, 100, [](Random& random) {
    Generator generator(random, {X, Y, K}, any_numbers(random));
    const Claim body = generator.claim(2);
    const bool is_universal = random.one_in(2);
    const Claim claim{
        fmt::format("({}<k in [-2.5, 2]> {})", is_universal ? "forall" : "exists", body.text),
        [&](Point point) {
          Truth truth = is_universal ? Truth::Yes : Truth::No;
          for (int value = -2; value <= 2; ++value) {
            point[K] = value;
            truth =
                is_universal ? std::min(truth, body.at(point)) : std::max(truth, body.at(point));
          }
          return truth;
        }};
    // The box's own axis k is hidden by the quantifier's.
    const std::vector axes = random.one_in(3) ? std::vector{X, Y, K} : std::vector{X, Y};
    const Point special{generator.planted(X), generator.planted(Y)};
    check_pave(random, claim, random_domain(random, generator, axes), axes, 0.2, special);
  });
}

TEST_CASE("no sample of its range contradicts a quantifier") {
  for_each_trial(10, 100, [](Random& random) {
    Generator generator(random, {X, Z}, any_numbers(random));
    const Claim body = generator.claim(2);
    const Boxes range{random_domain(random, generator, {Z})[0]};
    const Boxes domain = random_domain(random, generator, {X});
    const std::string script = pave_script(
        fmt::format("exists<{}> {}", text_of(range, {Z}), body.text), domain, {X}, 0.05);
    INFO(script);
    Boxes outside = boxes_in(run_maybe_stopped(random, script)[0]);
    for (Sides& box : outside) box[Z] = range[0][Z];
    check_boxes(random, outside, body, Truth::No, generator.planted());
  });
}

TEST_CASE("nested quantifiers agree with closed forms") {
  const std::array<Claim, 6> claims{
      {{"forall<s in [0, 1]> (exists<t in [0.1, 3]> (t = x + s*y))",
        (member(x, decimal("0.1"), 3) && member(x + y, decimal("0.1"), 3)).at},
       {"exists<s in [0, 1]> (forall<t in [0, pi]> (x + s >= y*sin(t)))",
        compare(x + 1, ">=", apply(Op::Max, y, 0.0)).at},
       {"exists<s in [0.5, 1], t in [0, pi]> (x = s*cos(t) and y = s*sin(t))",
        (member(square(x) + square(y), 0.25, 1) && compare(y, ">=", 0.0)).at},
       {"exists<t in [0, 1]> (x = t and exists<t in [-1, 0]> (y = t))",
        (member(x, 0.0, 1) && member(y, -1, 0.0)).at},
       {"exists<t in [-inf, inf]> (t^2 = x - y)", compare(x, ">=", y).at},
       {"forall<t in [0, 0.5]> (within box(x in [0, 1]) or sqrt(y - t) >= 0)",
        (member(x, 0.0, 1) || compare(y, ">=", 0.5)).at}}};
  for_each_trial(16, 24, [&](Random& random) {
    Generator generator(random, {X, Y});
    const Claim& claim = claims[random.below(claims.size())];
    check_pave(random, claim, random_domain(random, generator, {X, Y}), {X, Y}, 0.2,
               generator.planted());
  });
}

TEST_CASE("project agrees with closed forms") {
  for_each_trial(17, 120, [](Random& random) {
    const std::vector shown{X, random.one_in(3) ? K : Y};
    Generator generator(random, shown, any_numbers(random));
    const Sweep sweep = random_sweep(random, true);
    const Family family = random_family(random, generator.term(2), sweep);
    const Claim also = random.one_in(2) ? generator.claim(1) : compare(x, "<", 9);
    const Boxes domain = random_domain(random, generator, shown);
    const std::string script =
        fmt::format("c = {}\nproject<c, (x, {}), 0.1> ({} * box({}))", (family.body && also).text,
                    kNames[shown[1]], text_of(domain, shown), sweep.binder());
    INFO(script);
    check_paving(random, run_maybe_stopped(random, script), domain, family.for_some && also,
                 generator.planted());
  });
}

TEST_CASE("project leaves no solution above an outside box") {
  for_each_trial(18, 100, [](Random& random) {
    const std::vector axes{X, Y, random.one_in(4) ? K : Z};
    Generator generator(random, axes, any_numbers(random));
    const Claim claim = generator.planted_claim("=") && (generator.claim(2) || generator.claim(1));
    const Boxes domain = random_domain(random, generator, axes);
    const std::string script =
        fmt::format("c = {}\nproject<c, (x,), 0.1> {}", claim.text, text_of(domain, axes));
    INFO(script);
    const Boxes outside = boxes_in(run_maybe_stopped(random, script)[0]);
    for (int i = 0; i < 20; ++i) {
      const Point point = i == 0 ? generator.planted() : point_in(random, domain);
      if (claim.at(point) == Truth::Yes) REQUIRE(lies_in({point[X]}, outside) == Truth::No);
    }
  });
}

TEST_CASE("setimage agrees with the inverse of a shear") {
  for_each_trial(19, 80, [](Random& random) {
    Generator generator(random, {X, Y}, any_numbers(random));
    const Term shear = Generator(random, {X}).definite_term(3);
    const Claim claim = generator.claim(2);
    const Boxes domain = random_domain(random, generator, {X, Y});
    const std::string script =
        fmt::format("c = {}\nsetimage<mapping(x = 2*x, y = y + {}), c, 0.1> {}", claim.text,
                    shear.text, text_of(domain, {X, Y}));
    INFO(script);
    const std::vector<Value> parts = run_maybe_stopped(random, script);
    const Boxes inside = boxes_in(parts[0]), boundary = boxes_in(parts[1]);
    const auto is_reached = [&](const Point& image) {
      Point point{image[X] / 2};
      point[Y] = image[Y] - shear.at(point);
      if (!point[Y].has_value()) return point[Y].is_defined();
      return std::min(claim.at(point), lies_in(point, domain));
    };
    check_boxes(random, inside, {"", is_reached}, Truth::Yes, {});
    for (int i = 0; i < 20; ++i) {
      const Point point = i == 0 ? generator.planted() : point_in(random, domain);
      const Point image{2 * point[X], point[Y] + shear.at(point)};
      if (claim.at(point) != Truth::Yes || !image[Y].has_value()) continue;
      REQUIRE(std::max(lies_in(image, inside), lies_in(image, boundary)) != Truth::No);
    }
  });
}

// The fold sends z and -z to one point.
TEST_CASE("setimage agrees with the inverse of a folded shear in space") {
  for_each_trial(41, 30, [](Random& random) {
    Generator generator(random, {X, Y, Z});
    const Term shear = Generator(random, {X}).definite_term(2);
    const Claim claim = generator.claim(1);
    const Boxes domain = random_domain(random, generator, {X, Y, Z});
    const std::string script =
        fmt::format("c = {}\nsetimage<mapping(x = 2*x, y = y + {}, z = z^2), c, 0.5> {}",
                    claim.text, shear.text, text_of(domain, {X, Y, Z}));
    INFO(script);
    const std::vector<Value> parts = run_maybe_stopped(random, script);
    const Boxes inside = boxes_in(parts[0]), boundary = boxes_in(parts[1]);
    const auto is_reached = [&](const Point& image) {
      Point point{image[X] / 2};
      point[Y] = image[Y] - shear.at(point);
      point[Z] = compute(Op::Sqrt, image[Z]);
      if (!point[Y].has_value()) return point[Y].is_defined();
      if (!point[Z].has_value()) return point[Z].is_defined();
      Point mirrored = point;
      mirrored[Z] = 0 - point[Z];
      return std::max(std::min(claim.at(point), lies_in(point, domain)),
                      std::min(claim.at(mirrored), lies_in(mirrored, domain)));
    };
    check_boxes(random, inside, {"", is_reached}, Truth::Yes, {});
    for (int i = 0; i < 20; ++i) {
      const Point point = i == 0 ? generator.planted() : point_in(random, domain);
      const Point image{2 * point[X], point[Y] + shear.at(point), point[Z] * point[Z]};
      if (claim.at(point) != Truth::Yes || !image[Y].has_value()) continue;
      REQUIRE(std::max(lies_in(image, inside), lies_in(image, boundary)) != Truth::No);
    }
  });
}

TEST_CASE("invset keeps a planted cycle") {
  for_each_trial(20, 30, [](Random& random) {
    Generator generator(random, {X, Y});
    const double a = generator.planted(X), b = generator.planted(Y);
    // It vanishes at (a, b) and at (b, a), which the mapping therefore swaps.
    const Term bend = (x - a) * (x - b) * generator.smooth_term(2);
    const std::string script = fmt::format(
        "invset<mapping(x = y + {}, y = x), 0.1> box(x in [-2, 2], y in [-2, 2])", bend.text);
    INFO(script);
    const Boxes kept = boxes_in(run_maybe_stopped(random, script)[0]);
    CHECK(std::min(lies_in({a, b}, kept), lies_in({b, a}, kept)) == Truth::Yes);
  });
}

}  // namespace
}  // namespace pav::testing
