// Paths among random obstacles, checked in fractions, and against the graph of visible corners.
#include "stdlib/geometry/path.hpp"

#include "stdlib/algebra/algebra.hpp"
#include "stdlib/interval/decimal.hpp"
#include "stdlib/interval/rational.hpp"
#include "tests/unit/geometry/voxels.hpp"

namespace pav::geometry {
namespace {

using namespace testing;

// Whether the times at which the segment is in some box cover all from 0 to 1.
template <class Real>
bool covers_segment(const std::vector<Row>& rows, const std::vector<Real>& a,
                    const std::vector<Real>& b) {
  std::vector<std::pair<Real, Real>> stays;
  for (const Row& row : rows) {
    Real first = 0, last = 1;
    for (std::size_t k = 0; k < row.size() && first <= last; ++k) {
      if (a[k] == b[k]) {
        if (a[k] < row[k].lo || row[k].hi < a[k]) last = -1;
        continue;
      }
      const Real s = (row[k].lo - a[k]) / (b[k] - a[k]), t = (row[k].hi - a[k]) / (b[k] - a[k]);
      first = std::max(first, std::min(s, t)), last = std::min(last, std::max(s, t));
    }
    if (first <= last) stays.emplace_back(first, last);
  }
  std::ranges::sort(stays);
  Real reached = 0;
  for (const auto& [first, last] : stays) {
    if (first <= reached) reached = std::max(reached, last);
  }
  return reached == 1;
}

// In the plane. The first two points are the ends.
double shortest_length(const std::vector<Row>& rows, const std::vector<Point>& points) {
  std::vector<double> lengths(points.size(), kInfinity), open = lengths;
  lengths[0] = open[0] = 0;
  for (std::size_t at = 0; at != 1 && open[at] < kInfinity;
       at = std::ranges::min_element(open) - open.begin()) {
    open[at] = kInfinity;
    for (std::size_t next = 0; next < points.size(); ++next) {
      const Point &a = points[at], &b = points[next];
      const double length = lengths[at] + distance(a, b);
      if (length < lengths[next] && covers_segment<double>(rows, {a[0], a[1]}, {b[0], b[1]}))
        lengths[next] = open[next] = length;
    }
  }
  return lengths[1];
}

void check_segments(const std::vector<Row>& rows, const std::vector<Point>& way, bool as_printed) {
  std::vector<Rational> previous;
  for (const Point& point : way) {
    std::vector<Rational> exact;
    for (const double x : point)
      exact.push_back(as_printed ? *parse_rational(format_double(x)) : Rational(x));
    if (!previous.empty()) REQUIRE(covers_segment(rows, previous, exact));
    previous = exact;
  }
}

TEST_CASE("a path lies in the set, exists when the ends are joined, and is nearly the shortest") {
  double excess = 0, worst = 0, count = 0;
  for (long trial = 0; trial < trials(120); ++trial) {
    INFO("trial ", trial);
    Random random(4, trial);
    const std::size_t dimension = trial % 4 == 3 ? 3 : 2, reach = dimension == 2 ? 20 : 6;
    std::vector<Row> obstacles(5 + random.below(45));
    for (Row& row : obstacles) row = whole_box(random, dimension, reach, dimension == 2 ? 5 : 4);
    const Axes* axes = first_axes(dimension);
    Subpaving set =
        difference(paving_of(axes, {Row(dimension, {0, 1.0 * reach})}), paving_of(axes, obstacles));
    Row wire = whole_box(random, dimension, reach, reach);
    wire[0].hi = wire[0].lo;
    set.append(paving_of(axes, {wire}));
    const std::vector<Row> rows = rows_of(set);
    std::vector<Point> points(2);
    for (Point& end : points) {
      for (const Interval side : rows[random.below(rows.size())])
        end.push_back(side.lo + (side.hi - side.lo) * random.below(5) / 4);
    }

    std::optional<std::vector<Point>> way =
        bends_of_path(set, spot_at(points[0]), spot_at(points[1]));
    REQUIRE(way.has_value() == std::ranges::any_of(components(set), [&](const Subpaving& part) {
              return std::ranges::all_of(
                  points, [&](const Point& end) { return some_row_holds(rows_of(part), end); });
            }));
    if (!way || points[0] == points[1]) continue;
    way->insert(way->begin(), points[0]);
    way->push_back(points[1]);
    check_segments(rows, *way, false);
    check_segments(rows, *way, true);
    if (dimension != 2) continue;

    for (const Row& row : obstacles) {
      for (const double x : {row[0].lo, row[0].hi})
        points.insert(points.end(), {{x, row[1].lo}, {x, row[1].hi}});
      points.insert(points.end(), {{wire[0].lo, row[1].lo}, {wire[0].lo, row[1].hi}});
    }
    double length = 0;
    for (std::size_t i = 1; i < way->size(); ++i) length += distance((*way)[i - 1], (*way)[i]);
    const double share = length / shortest_length(rows, points) - 1;
    excess += share, worst = std::max(worst, share), ++count;
  }
  CHECK(excess / count < 0.002);
  CHECK(worst < 0.05);
}

}  // namespace
}  // namespace pav::geometry
