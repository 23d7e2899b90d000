#include "tests/unit/models/support.hpp"

#include <unordered_map>

namespace pav::testing {
namespace {

bool holds(const Model& model, const Constraint& constraint, const Point& point) {
  if (const auto* junction = constraint.as<Constraint::Junction>()) {
    const auto is_true = [&](const Constraint& part) { return holds(model, part, point); };
    return junction->is_conjunction ? std::ranges::all_of(junction->parts, is_true)
                                    : std::ranges::any_of(junction->parts, is_true);
  }
  if (const auto* negation = constraint.as<Constraint::Negation>()) {
    return !holds(model, negation->operand, point);
  }
  if (const auto* membership = constraint.as<Constraint::Membership>()) {
    return membership->range.enclosure().meets(value_at(model, membership->element, point));
  }
  const auto& [relation, left, right] = *constraint.as<Constraint::Comparison>();
  const Interval gap = value_at(model, left, point) - value_at(model, right, point);
  switch (relation) {
    case Relation::Less: return gap.hi < 0;
    case Relation::LessEqual: return gap.hi <= 0;
    case Relation::Greater: return gap.lo > 0;
    case Relation::GreaterEqual: return gap.lo >= 0;
    default: return gap.contains(0.0) == (relation == Relation::Equal);
  }
}

}  // namespace

Model read(const std::string& text) { return read_model(keep_source({"model", text})); }

std::string error_of(const std::string& text) {
  try {
    read(text);
  } catch (const ScriptError& error) {
    const auto [line, column] = locate(error.span);
    return std::to_string(line) + ":" + std::to_string(column) + ": " + error.what();
  }
  return "no error";
}

std::string places_warned_of(const Model& model) {
  std::string places;
  for (const ScriptError& warning : model.warnings) {
    const auto [line, column] = locate(warning.span);
    places += (places.empty() ? "" : " ") + std::to_string(line) + ":" + std::to_string(column);
  }
  return places;
}

std::string axis_names(const Model& model) {
  std::string names;
  for (const Variable variable : model.domain.axes->variables()) {
    names += (names.empty() ? "" : " ") + variable.name();
  }
  return names;
}

Interval value_at(const Model& model, const Formula& formula, const Point& point) {
  std::unordered_map<const void*, Interval> values;
  for (const Formula& node : nodes_of({&formula, 1})) {
    Interval& value = values[node.identity()];
    if (node.is_constant()) {
      value = node.constant().enclosure();
    } else if (node.is_variable()) {
      value = Interval::point(point.at(model.domain.axes->position_of(node.variable())));
    } else {
      value = evaluate(node.op(), values.at(node.operands().front().identity()),
                       values.at(node.operands().back().identity()));
    }
  }
  return values.at(formula.identity());
}

std::vector<Interval> residuals(const Model& model, const Point& point) {
  std::vector<Interval> gaps;
  for (const Constraint& part : conjuncts_of(model.constraint)) {
    if (const auto* comparison = part.as<Constraint::Comparison>()) {
      gaps.push_back(value_at(model, comparison->left - comparison->right, point));
    }
  }
  return gaps;
}

void check_residuals(const Model& model, const Point& point, const std::vector<double>& expected) {
  const std::vector<Interval> gaps = residuals(model, point);
  REQUIRE(gaps.size() == expected.size());
  for (std::size_t i = 0; i < gaps.size(); ++i) {
    CAPTURE(i);
    CHECK(gaps[i].lo == doctest::Approx(expected[i]).epsilon(1e-12));
    CHECK(gaps[i].hi == doctest::Approx(expected[i]).epsilon(1e-12));
  }
}

bool holds(const Model& model, const Point& point) { return holds(model, model.constraint, point); }

}  // namespace pav::testing
