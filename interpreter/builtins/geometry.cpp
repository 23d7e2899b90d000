// Polygons, solids and paths.
#include <fmt/core.h>

#include <mutex>

#include "interpreter/builtins/builtin.hpp"
#include "interpreter/runtime/comparisons.hpp"
#include "interpreter/runtime/conditions.hpp"
#include "interpreter/runtime/context.hpp"
#include "interpreter/runtime/display.hpp"
#include "stdlib/algebra/algebra.hpp"
#include "stdlib/algebra/box_list.hpp"
#include "stdlib/geometry/mesh_files.hpp"
#include "stdlib/geometry/path.hpp"
#include "stdlib/geometry/polygon.hpp"
#include "stdlib/interval/rounding.hpp"

namespace pav {
namespace {

using FigurePtr = std::shared_ptr<const Figure>;

bool is_range_of_a_set(const Formula& constant) {
  return constant.constant().is_measured() && !constant.constant().is_one_real();
}

std::vector<Formula> as_coordinates(const Value& point, std::size_t count) {
  std::vector<Formula> formulas;
  for (const Value& item : as_tuple(point, count)) formulas.push_back(as_formula(item));
  return formulas;
}

// A truth value if the point is made of numbers.
Value lying_in(const FigurePtr& figure, const std::vector<Formula>& point) {
  if (!std::ranges::all_of(point, &Formula::is_constant)) return Constraint::landing(point, figure);
  const auto may_be = [&](bool is_outside) {
    std::vector<Interval> sides;
    for (const Formula& x : point) {
      if (x.constant().is_empty() || (is_outside && !x.is_total())) return is_outside;
      sides.push_back(x.constant().enclosure());
    }
    const RoundUpward rounding;
    return figure->narrow(sides, is_outside);
  };
  return Truth::of(!may_be(true), may_be(false), std::ranges::any_of(point, is_range_of_a_set));
}

// `polygon<vertices>`. It keeps its index from one point to the next.
class InPolygon final : public Function {
 public:
  explicit InPolygon(Value vertices) : Function(1), given_(std::move(vertices)) {}
  std::string_view name() const override { return "polygon"; }
  std::string type_name() const override { return "(FORMULA, FORMULA) -> CONSTRAINT"; }

  Value invoke(Arguments arguments) const override {
    const std::vector<Formula> point = as_coordinates(arguments[0], 2);
    prepare();
    if (!index_) return by_formulas(point);
    const Value answer = lying_in(index_, point);
    // Fractions may still prove that a point is on an edge.
    const bool is_open = answer.is<Truth>() && !as_truth(answer).is_measured;
    return is_open ? by_formulas(point) : answer;
  }

 private:
  void prepare() const {
    const std::lock_guard lock(mutex_);
    if (!vertices_.empty()) return;
    if (as_tuple(given_).size() < 3) throw Error("a polygon needs at least three vertices");
    std::vector<geometry::Vertex> vertices;
    for (const Value& vertex : as_tuple(given_)) {
      const std::vector<Formula> xy = as_coordinates(vertex, 2);
      vertices.push_back({xy[0], xy[1]});
    }
    index_ = geometry::indexed_polygon(vertices);
    vertices_ = std::move(vertices);
  }

  Value by_formulas(const std::vector<Formula>& point) const {
    const auto test = [](const Formula& left, Operator op, const Number& right) {
      return *compare(op, left.is_constant() ? Value(left.constant()) : Value(left), right);
    };
    const geometry::PolygonFormulas formulas(vertices_, point[0], point[1]);
    std::vector<Value> on_edges;
    on_edges.reserve(vertices_.size());
    for (const Formula& off : formulas.off_edges)
      on_edges.push_back(test(off, Operator::LessEqual, 0.0));
    return junction_of(false, std::array{test(formulas.angle, Operator::Greater, Number::pi()),
                                         junction_of(false, on_edges)});
  }

  Value given_;
  mutable std::mutex mutex_;
  mutable std::vector<geometry::Vertex> vertices_;
  mutable FigurePtr index_;
};

// `solid<"file">`, which reads the file once.
class InSolid final : public Function {
 public:
  explicit InSolid(FigurePtr solid) : Function(1), solid_(std::move(solid)) {}
  std::string_view name() const override { return "solid"; }
  std::string type_name() const override { return "(FORMULA, FORMULA, FORMULA) -> CONSTRAINT"; }

  Value invoke(Arguments arguments) const override {
    return lying_in(solid_, as_coordinates(arguments[0], 3));
  }

 private:
  FigurePtr solid_;
};

// One number will do on one axis.
std::vector<Value> as_end_of_path(const Value& end, const Axes& axes) {
  if (!end.is<Number>() && !end.is<TuplePtr>()) throw WrongType("a point, such as (1, 2)", end);
  std::vector<Value> coordinates = flattened(end);
  for (const Value& coordinate : coordinates) {
    const Number& x = as_number(coordinate);
    if (x.is_empty() || x.may_be_undefined() || !x.enclosure().is_bounded())
      throw WrongType("expects finite coordinates, but got " + to_string(x));
  }
  if (axes.dimension() != 0 && coordinates.size() != axes.dimension()) {
    throw Error(fmt::format("an end of this path has {} coordinate{}, but the set has the axes {}",
                            coordinates.size(), coordinates.size() == 1 ? "" : "s",
                            describe(axes.variables())));
  }
  return coordinates;
}

geometry::Spot spot_around(const std::vector<Value>& point) {
  geometry::Spot spot;
  spot.reserve(point.size());
  for (const Value& x : point) spot.push_back(as_number(x).enclosure());
  return spot;
}

// No path then proves nothing.
void warn_if_on_the_edge(const std::vector<Value>& end, const Subpaving& set) {
  const Subpaving around(Box{set.axes(), spot_around(end)});
  if (is_subset(around, set) || intersection(around, set).empty()) return;
  warn_at(nullptr, fmt::format("the end {} is neither proved to be in the set nor out of it, so "
                               "there may be a path although none is given",
                               to_display(tuple_of(end))));
}

Value path_value(Arguments arguments) {
  const std::vector<Value>& ends = as_tuple(arguments[0], 2);
  const Subpaving set = as_subpaving(arguments[1]);
  const Axes& axes = *algebra::box_axes(set);
  if (axes.has_integers())
    throw Error("a path needs real axes, but the set has " + describe(axes.variables()));
  const std::vector<Value> from = as_end_of_path(ends[0], axes), to = as_end_of_path(ends[1], axes);
  if (axes.dimension() == 0) return tuple_of({});
  const auto bends = geometry::bends_of_path(set, spot_around(from), spot_around(to));
  if (!bends) {
    warn_if_on_the_edge(from, set), warn_if_on_the_edge(to, set);
    return tuple_of({});
  }
  std::vector<Value> points{tuple_of(from)};
  for (const geometry::Point& bend : *bends) {
    std::vector<Value> coordinates;
    for (const double x : bend) coordinates.emplace_back(Number(x));
    points.push_back(tuple_of(std::move(coordinates)));
  }
  points.push_back(tuple_of(to));
  return tuple_of(std::move(points));
}

}  // namespace

void add_geometry(Builtins& builtins) {
  builtins.function("polygon", "ANY -> (FORMULA, FORMULA) -> CONSTRAINT", 1,
                    [](Arguments a) { return std::make_shared<InPolygon>(a[0]); });
  builtins.function("solid", "STRING -> (FORMULA, FORMULA, FORMULA) -> CONSTRAINT", 1,
                    [](Arguments a) {
                      return std::make_shared<InSolid>(geometry::read_solid(input_path(a[0])));
                    });
  builtins.function("path", "(ANY, ANY) -> SUBP -> ANY", 2, path_value);
}

}  // namespace pav
