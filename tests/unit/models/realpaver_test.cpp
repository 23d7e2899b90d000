#include <numbers>

#include "tests/unit/models/support.hpp"

using namespace pav;
using namespace pav::testing;
using std::numbers::pi;

TEST_CASE("RealPaver 0.4 declares families, integers and hidden variables") {
  const Model model = read(R"(
    Constants n = 2, tenth = 0.1;  % a comment
    Domains real y in ]-oo, +oo[, int k in [-1.5, n + 0.5], $h[0..n] in [tenth, 3*tenth];
    Variable z in [pred 1 .. succ 1];
    Constraints _first: h[0] + 2*h[2] = y, $ k**3 >= z;)");
  CHECK(axis_names(model) == "y k h[0] h[1] h[2] z");
  CHECK(model.domain.axes->variables()[1].is_integer());
  CHECK(model.domain.sides[0] == Interval::entire());
  CHECK(model.domain.sides[1] == Interval{-1, 2});
  CHECK(model.domain.sides[2].lo == next_down(0.1));
  CHECK(model.domain.sides[2].hi > 0.3);
  CHECK(model.domain.sides[5] == Interval{next_down(1), next_up(1)});
  CHECK(model.hidden.size() == 3);
  check_residuals(model, {1, 2, 3, 4, 5, 1}, {12, 7});
}

TEST_CASE("a family may be declared in pieces, in any order, and beside a number of its name") {
  const std::string head = "Variables x[5..6] in [0, 1], int x[1..2] in [2, 3]";
  const Model model = read(head + ", x in [4, 5]; Constraints x[1] = x[6], x[5]^2 = x;");
  CHECK(axis_names(model) == "x[5] x[6] x[1] x[2] x");
  CHECK(model.domain.sides[2] == Interval{2, 3});
  check_residuals(model, {3, 2, 8, 16, 32}, {6, -23});
  CHECK(error_of(head + ";\nConstraints x[3] = 0;") == "2:15: x[3] is not declared");
  CHECK(error_of(head + ";\nConstraints x[7] = 0;") == "2:15: the index 7 is outside 1 to 6");
  CHECK(error_of(head + ";\nConstraints x = 0;") ==
        "2:13: the subscripts of x have a gap, so it is no vector");
  CHECK(error_of(head + ",\nx[2..4] in [0, 1];") == "2:1: x[2] is declared twice");
}

TEST_CASE("pred and succ give the nearest double on that side") {
  const auto side = [](const std::string& bounds) {
    return read("Variables x in " + bounds + ";").domain.sides[0];
  };
  // The double 0.1 is above one tenth, and the double 0.3 below three tenths.
  CHECK(side("[pred 0.1, succ 0.1]") == Interval{next_down(0.1), 0.1});
  CHECK(side("[succ 0.1, pred 0.3]") == Interval{0.1, 0.3});
  CHECK(side("[succ -0.3, pred -0.1]") == Interval{-0.3, -0.1});
  CHECK(side("[succ 0, pred 0.5]") == Interval{kSmallest, next_down(0.5)});
  CHECK(side("[succ -oo, pred @pi]") == Interval{-kLargest, pi});
}

TEST_CASE("RealPaver 0.4 has its own signs and constants") {
  const Model model = read(R"(
    Constants pi = 3;
    Variables x in [0, 9];
    Constraints -x^2 = 0, 12/-x*3 = 0, x^-1*3 = 0, log(x) = @log2, pi = @3_pi_2 + @inv_pi,
                min(x, @e) = max(@sqrt2, 1.0e-1);)");
  check_residuals(model, {2}, {-4, -2, 1.5, 0, 3 - 1.5 * pi - 1 / pi, 2 - std::sqrt(2)});
}

TEST_CASE("an open end is left out, and `in` is membership") {
  const Model model =
      read("Constants c = [1, 4]; Variables x in ]0, 2[; Constraints x^2 + 1 in c;");
  CHECK(model.domain.sides[0] == Interval{0, 2});
  CHECK(holds(model, {1}));
  CHECK(!holds(model, {0}));
  CHECK(!holds(model, {1.9}));
}

TEST_CASE("settings are read in the spellings of the paper and of the program") {
  using S = ModelSettings;
  const std::string variables = "Variables x in [0, 1];";
  const S paper = read(variables + R"(
    Split precision = 1.0e-4, mode = paving, parts = 3, number = 7, choice = largest_first;
    Consistency strong = 3B, width = 1.0e-3, local = hc4, phi = 0, improve = 25;
    Output digits = 12, style = midpoint, mode = hull;
    Time = 1500;)")
                      .settings;
  CHECK(paper.precision == 1e-4);
  CHECK(paper.mode == S::Mode::Paving);
  CHECK(paper.parts == 3);
  CHECK(paper.number == 7U);
  CHECK(paper.choice == S::Choice::LargestFirst);
  CHECK(paper.strong == S::Strong::ThreeB);
  CHECK(paper.width == 1e-3);
  CHECK(paper.local == S::Local::Hc4);
  CHECK(paper.phi == 0.0);
  CHECK(paper.improve == 25.0);
  CHECK(paper.digits == 12);
  CHECK(paper.style == S::Style::Midpoint);
  CHECK(paper.output_mode == S::OutputMode::Hull);
  CHECK(paper.time_limit == 1.5);

  const S program = read(
                        "BRANCH none, number = +oo, Choice = MN; Output; Consistency local = "
                        "Numerica, strong = weak3B;" +
                        variables)
                        .settings;
  CHECK(program.mode == S::Mode::None);
  CHECK(program.number == S::kAllSolutions);
  CHECK(program.choice == S::Choice::MaxNarrow);
  CHECK(program.local == S::Local::Bc3Newton);
  CHECK(program.strong == S::Strong::WeakThreeB);
  CHECK(!program.precision);
}

TEST_CASE("RealPaver 1.1 has aliases, functions, tolerances and an objective") {
  const Model model = read(R"(# a comment
    Constants c = 2*PI;
    Variables x in [-inf, +inf] tol(0.5, 0.25), k integer in [0.5, 3], b binary;
    Functions f(x, y) = x^2 - y, g(t) = f(t, c);
    Aliases s = x + k;
    Constraints f(k, s) == 0, g(x) >= 0, 12/-x*3 == 0, 2^x^3 == 0, |b - |x|| == sgn(-x), -x^2 <= pow(x, 0.5);
    Objectives MAX (x - 1)^2 + k;)");
  CHECK(model.domain.sides == std::vector<Interval>{Interval::entire(), {1, 3}, {0, 1}});
  CHECK(model.domain.axes->variables()[2].is_integer());
  REQUIRE(model.settings.tolerances.size() == 1);
  CHECK(model.settings.tolerances[0].relative == 0.5);
  CHECK(model.settings.tolerances[0].absolute == 0.25);
  check_residuals(model, {2, 3, 1}, {4, 4 - 2 * pi, -18, 256, 2, -4 - std::sqrt(2)});
  CHECK(model.maximize);
  CHECK(value_at(model, model.objective.value_or(0.0), {4, 3, 0}) == Interval::point(12));
}

TEST_CASE("the older tolerance and the typographic minus are read") {
  const Model model = read("Variables x in [0, 9] tol 2.5e-1A; Constraints \u22122 \u2212 x == 0;");
  CHECK(model.settings.tolerances.at(0).absolute == 0.25);
  CHECK(model.settings.tolerances.at(0).relative == 0);
  check_residuals(model, {1}, {-3});
}

TEST_CASE("a domain may have holes") {
  const Model model = read("Variables x in {-1, [2, 3]}, k integer in {1, [4, 6]};");
  CHECK(model.domain.sides == std::vector<Interval>{{-1, 3}, {1, 6}});
  CHECK(holds(model, {-1, 5}));
  CHECK(holds(model, {2.5, 1}));
  CHECK(!holds(model, {0, 1}));
  CHECK(!holds(model, {2, 2}));
}

TEST_CASE("conditional, table and piecewise constraints") {
  const std::string head = "Variables x in [-9, 9], y in [-9, 9]; Constraints ";
  const Model conditional = read(head + "x <= 0 -> y == 1;");
  CHECK(holds(conditional, {1, 5}));
  CHECK(holds(conditional, {0, 1}));
  CHECK(!holds(conditional, {0, 5}));

  const Model table = read(head + "table({x, y}, {1, 2, 3, [4, 5]});");
  CHECK(holds(table, {1, 2}));
  CHECK(holds(table, {3, 4.5}));
  CHECK(!holds(table, {1, 4.5}));

  const Model pieces = read(head + "piecewise(x, {[-2, 0]: y == -x, [0, 2]: y == x^2});");
  CHECK(holds(pieces, {-2, 2}));
  CHECK(holds(pieces, {2, 4}));
  CHECK(!holds(pieces, {-2, 4}));
  CHECK(!holds(pieces, {3, 9}));
}

TEST_CASE("a no-break space is a space") {
  const std::string text = "\u00A0Variables\u00A0x in [0,\u202F2]; Constraints x\u00A0== 1;";
  CHECK(recognise_model(text) == ModelFormat::RealPaver11);
  CHECK(axis_names(read(text)) == "x");
}
