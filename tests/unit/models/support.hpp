#pragma once

#include <doctest/doctest.h>

#include <string>
#include <vector>

#include "interpreter/models/model.hpp"

namespace pav::testing {

// Coordinates, in the order of a model's axes.
using Point = std::vector<double>;

Model read(const std::string& text);

// "LINE:COLUMN: message", or "no error".
std::string error_of(const std::string& text);

// "LINE:COLUMN" of each warning, with spaces between.
std::string places_warned_of(const Model& model);

// The names of the axes, with spaces between.
std::string axis_names(const Model& model);

Interval value_at(const Model& model, const Formula& formula, const Point& point);

// Left side minus right side of each comparison of the conjunction.
std::vector<Interval> residuals(const Model& model, const Point& point);
void check_residuals(const Model& model, const Point& point, const std::vector<double>& expected);

// For points at which interval arithmetic decides every comparison.
bool holds(const Model& model, const Point& point);

}  // namespace pav::testing
