#include <numbers>

#include "tests/unit/models/support.hpp"

using namespace pav;
using namespace pav::testing;

namespace {

Model with_x(const std::string& constraints) {
  return read("variables x; constraints " + constraints + "; end");
}

}  // namespace

TEST_CASE("Minibex declares vectors and matrices") {
  const Model model = read(R"(
    Constants n = 2; c in [1, 2]; *r = 0.5;
    Variables t, v[n] in ([0, 1]; [-oo, 0.1]); m[2][n] in [-c, c]; p in <1, r>;
    Constraints m(1,2) = m(2)(1); v[0] = m[1][1]; end)");
  CHECK(axis_names(model) == "t v[1] v[2] m[1,1] m[1,2] m[2,1] m[2,2] p");
  CHECK(model.domain.sides[0] == Interval::entire());
  CHECK(model.domain.sides[2] == Interval{-kInfinity, 0.1});
  CHECK(model.domain.sides[6] == Interval{-2, 2});
  CHECK(model.domain.sides[7] == Interval{0.5, 1.5});
  check_residuals(model, {0, 1, 2, 4, 8, 16, 32, 1}, {-8, -31});
}

TEST_CASE("Minibex's operators bind as they do in IBEX") {
  check_residuals(
      with_x("-x^2 = 0; 2^x^3 = 0; 12/-x*3 = 0; 4^-x*0.5 = 0; 1 - x - 3 = 0; 8/x/2 = 0"), {2},
      {-4, 64, -2, 0.25, -4, 2});
  check_residuals(with_x("x^3 = 0; x^-2 = 0; max(x, 1, 3) = 1.; atan2(0, x) = pi; ln(-x) = .5e1"),
                  {-2}, {-8, 0.25, 2, 0, std::numbers::ln2 - 5});
  check_residuals(with_x("x = #3ff8000000000000; inf([1, 4]) + mid([1, 4]) = sup([1, 4])"), {2},
                  {0.5, -0.5});
  CHECK(residuals(with_x("x^0.5 = 0"), {-1})[0].is_empty());
}

TEST_CASE("a short bit pattern is a number in Minibex, and a comment in RealPaver") {
  const Model model = read("variables x in [#0, #a]; constraints x >= #1; end");
  CHECK(model.format == ModelFormat::Minibex);
  CHECK(model.domain.sides[0] == Interval{0, 10 * kSmallest});
  CHECK(residuals(model, {0}).at(0) == Interval::point(-kSmallest));
  CHECK(places_warned_of(model) == "1:21 1:43");
  CHECK(read("#0 first\nVariables x in [0, 1]; #1 up to the; end\nConstraints x == 1;").format ==
        ModelFormat::RealPaver11);
}

TEST_CASE("a domain after a list is that of its last variable, with a warning") {
  const Model model = read("variables\na, b[2] , c in [0, 1];\nd, e in [0, 1]; minimize a");
  CHECK(model.domain.sides[0] == Interval::entire());
  CHECK(model.domain.sides[3] == Interval{0, 1});
  CHECK(places_warned_of(model) == "2:1 3:1");
  for (const std::string plain :
       {"a, b;", "a; b in [0, 1];", "a in [0, 1], b;", "a, b; c in [0, 1];"})
    CHECK(places_warned_of(read("variables " + plain + " minimize a")) == "");
}

TEST_CASE("decimals are enclosed, not rounded") {
  CHECK(residuals(with_x("0.1 = x"), {0})[0] == Interval{next_down(0.1), 0.1});
  const Interval side = read("variables x in [acos(0.1*10), 1e400]; minimize x").domain.sides[0];
  CHECK(side == Interval{0, kInfinity});
}

TEST_CASE("strict inequalities stay strict") {
  CHECK(!holds(with_x("x < 1"), {1}));
  CHECK(!holds(with_x("(x > 1)"), {1}));
  CHECK(holds(with_x("x <= 1; x >= 1; 2*x in [2, 3]"), {1}));
}

TEST_CASE("chi chooses by sign, and is undefined with its test") {
  const Model model = with_x("chi(ln(x), 5, sqrt(x - 1.5)) = 0");
  check_residuals(model, {1}, {5});
  check_residuals(model, {5.5}, {2});
  CHECK(residuals(with_x("chi(ln(x), 5, 6) = 0"), {-1})[0].is_empty());
  check_residuals(with_x("sinc(x) = sinc(x + 2)"), {0}, {1 - std::sin(2) / 2});
}

TEST_CASE("diff gives a derivative, a gradient or a Jacobian") {
  const Model model = read(R"(
    variables t, v[2];
    constraints diff(t^3, t) = 0; diff(t*v(1), v, t) = (0, 0, 0); diff((v'*v; t), v) = 0; end)");
  check_residuals(model, {2, 3, 5}, {12, 2, 0, 3, 6, 10, 0, 0});
}

TEST_CASE("matrix algebra") {
  const Model model = read(R"(
    constants A[2][3] = ((1, 2, 3); (4, 5, 6)); ones[3] = 1;
    variables v[3];
    constraints
      A*v = (1; 2);
      v'*v = trace(A*A');
      A(:,2) = v(2:3)/2;
      cross(v, ones) = 0*v;
      ((1; 2), (3; 4))(1,2) = (-v)(1);
    end)");
  check_residuals(model, {1, 2, 4}, {16, 36, -70, 1, 3, -2, 3, -1, 4});
}

TEST_CASE("functions, loops, sums and local names") {
  const Model model = read(R"(
    constants n = 3;
    function turn(a, p[2])
      c = cos(a); s = sin(a);
      return ((c, -s); (s, c))*p;
    end
    variables x[n];
    function twice(x) return 2*x end
    minimize sum(i=1:n, i*x(i)^2)
    constraints
      for i=1:n-1;
        gap = x(i+1) - x(i);
        for j=i:2; gap = twice(j) end
      end
      turn(pi/2, x(1:2)) = (0; 0)
    end)");
  check_residuals(model, {1, 10, 100}, {7, 5, 86, -10, 1});
  CHECK(!model.maximize);
  CHECK(value_at(model, model.objective.value_or(0.0), {1, 2, 3}) == Interval::point(36));
}

TEST_CASE("integer() makes a variable an integer, and constrains anything else") {
  const Model model = read(
      "variables v[2] in [0.5, 3.5]; constraints v(2) >= 1; integer(v(2)); integer(2*v(1)); end");
  CHECK(model.domain.sides == std::vector<Interval>{{0.5, 3.5}, {1, 3}});
  CHECK(model.domain.axes->variables()[1].is_integer());
  CHECK(holds(model, {1.5, 2}));
  CHECK(!holds(model, {1.25, 2}));
}
