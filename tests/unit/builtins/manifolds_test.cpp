// `manifold`, on random curves and surfaces whose points are known to high precision.
#include <fmt/core.h>

#include "stdlib/subpaving/parallelepiped.hpp"
#include "tests/unit/builtins/trial.hpp"

namespace pav::testing {
namespace {

using Row = std::vector<Interval>;

std::vector<Row> rows_in(const Value& pieces) {
  std::vector<Row> rows;
  as_subpaving(pieces).for_each([&](auto row) { rows.emplace_back(row.begin(), row.end()); });
  return rows;
}

Point point_at(ConstParallelepiped piece, std::span<const Real> coordinates) {
  Point point;
  for (std::size_t i = 0; i < piece.dimension(); ++i) {
    point[i] = piece.centre()[i].lo;
    for (std::size_t j = 0; j < piece.dimension(); ++j)
      point[i] = point[i] + piece.basis(i, j).lo * coordinates[j];
  }
  return point;
}

// Finds the point's coordinates by Gauss-Jordan elimination.
bool may_hold(ConstParallelepiped piece, const Point& point) {
  const std::size_t n = piece.dimension();
  for (std::size_t i = 0; i < n; ++i) {
    if (!piece.hull()[i].meets(point[i].enclosure())) return false;
  }
  std::vector<std::vector<Real>> rows(n);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) rows[i].emplace_back(piece.basis(i, j).lo);
    rows[i].push_back(point[i] - piece.centre()[i].lo);
  }
  for (std::size_t j = 0; j < n; ++j) {
    const auto size = [&](const std::vector<Real>& row) { return row[j].enclosure().magnitude(); };
    std::swap(rows[j], *std::ranges::max_element(std::span(rows).subspan(j), {}, size));
    for (std::size_t i = 0; i < n; ++i) {
      const Real factor = rows[i][j] / rows[j][j];
      for (std::size_t l = j; l <= n && i != j; ++l) rows[i][l] = rows[i][l] - factor * rows[j][l];
    }
  }
  for (std::size_t i = 0; i < n; ++i) {
    if (lies_in(rows[i][n] / rows[i][i], piece.coordinates()[i]) == Truth::No) return false;
  }
  return true;
}

// Across a piece the Jacobian is near the identity, so subtracting the residuals converges.
void check_crossing(Random& random, ConstParallelepiped piece, const std::vector<Term>& equations) {
  std::vector<Real> at;
  for (const Interval side : piece.coordinates()) at.emplace_back(random.point_in(side));
  if (equations.size() == 1) {
    at[0] = piece.coordinates()[0].lo;
    const Real below = equations[0].at(point_at(piece, at));
    at[0] = piece.coordinates()[0].hi;
    REQUIRE((below * equations[0].at(point_at(piece, at)) <= 0) != Truth::No);
    return;
  }
  double residual = kInfinity;
  for (int step = 0; step < 200 && residual > 1e-30; ++step) {
    const Point point = point_at(piece, at);
    residual = 0;
    for (std::size_t i = 0; i < equations.size(); ++i) {
      const Real value = equations[i].at(point);
      if (!value.has_value()) return;
      residual = std::max(residual, value.enclosure().magnitude());
      at[i] = (at[i] - value).lower_end();
    }
  }
  for (std::size_t i = 0; i < equations.size() && residual <= 1e-30; ++i)
    REQUIRE((at[i].enclosure() + Interval{-1e-28, 1e-28}).meets(piece.coordinates()[i]));
}

struct Manifold {
  std::vector<Axis> axes;
  std::vector<Term> equations;
  // Sends any point to one of the manifold.
  std::function<Point(const Point&)> onto;
};

Manifold random_manifold(Random& random) {
  const auto height = [&](std::vector<Axis> axes) {
    Generator generator(random, std::move(axes));
    return random.one_in(3) ? generator.definite_term(3) : generator.smooth_term(3);
  };
  const Term f = height({X}), g = height({X, Y}), scale = 2 + apply(Op::Sin, x * y);
  const Term radius = decimal(fmt::format("{:.1f}", random.uniform(0.3, 1.9)));
  const auto on_curve = [f](const Point& p) { return Point{p[X], f.at(p)}; };
  const auto on_surface = [g](const Point& p) { return Point{p[X], p[Y], g.at(p)}; };
  const auto on_circle = [radius](const Point& p) {
    return Point{radius.at(p) * compute(Op::Cos, 3 * p[X]),
                 radius.at(p) * compute(Op::Sin, 3 * p[X])};
  };
  const Term circle = square(x) + square(y) - square(radius);
  switch (random.below(5)) {
    case 0: return {{X, Y}, {(y - f) * scale}, on_curve};
    // Two curves, which may cross.
    case 1: return {{X, Y}, {circle * (y - Generator(random, {X}).smooth_term(2))}, on_circle};
    case 2: return {{X, Y, Z}, {(z - g) * scale}, on_surface};
    case 3:
      return {{X, Y, Z}, {y - f + (z - g), (z - g) * scale}, [=](const Point& p) {
                return on_surface(on_curve(p));
              }};
    default:
      return {{X, Y, Z}, {circle, z - g}, [=](const Point& p) { return on_surface(on_circle(p)); }};
  }
}

TEST_CASE("manifold holds every solution, and each proved piece is crossed") {
  for_each_trial(31, 120, [](Random& random) {
    const auto [axes, equations, onto] = random_manifold(random);
    Generator generator(random, axes, any_numbers(random));
    // Under `or`, an equation is not one of the manifold's.
    const Claim also = generator.definite_claim(1) || compare(x, random.one_in(3) ? ">" : "<", 9);
    Claim claim = also;
    for (const Term& equation : equations) claim = claim && compare(equation, "=", 0.0);
    const Boxes domain = random_domain(random, generator, axes);
    const double eps = axes.size() - equations.size() == 1 ? 0.05 : 0.4;
    const std::string script =
        fmt::format("c = {}\nmanifold<c, {}> {}", claim.text, eps, text_of(domain, axes));
    INFO(script);
    const std::vector<Value> parts = run_maybe_stopped(random, script);
    std::vector<Row> rows = rows_in(parts[0]);
    for (std::size_t i = 0; i < std::min<std::size_t>(8, rows.size()); ++i) {
      const ConstParallelepiped piece(rows[random.below(rows.size())], axes.size());
      check_crossing(random, piece, equations);
      std::vector<Real> middle;
      for (const Interval side : piece.coordinates()) middle.emplace_back(side.mid());
      REQUIRE(also.at(point_at(piece, middle)) != Truth::No);
    }
    std::ranges::move(rows_in(parts[1]), std::back_inserter(rows));
    for (int i = 0; i < 30; ++i) {
      const Point point = onto(point_in(random, domain));
      if (!std::ranges::all_of(point, &Real::has_value)) continue;
      if (std::min(also.at(point), lies_in(point, domain)) != Truth::Yes) continue;
      const auto holds = [&, n = axes.size()](const Row& row) { return may_hold({row, n}, point); };
      const bool is_held = std::ranges::any_of(rows, holds);
      REQUIRE_MESSAGE(is_held, text_of(point));
    }
  });
}

}  // namespace
}  // namespace pav::testing
