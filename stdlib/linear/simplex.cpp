#include "stdlib/linear/simplex.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "stdlib/base/stop.hpp"
#include "stdlib/interval/lanes.hpp"
#include "stdlib/linear/tableau_kernels.hpp"

namespace pav {
namespace {
constexpr double kFeasibilityTolerance = 1e-11;
constexpr double kLeastPivot = 1e-11;
constexpr double kLeastGain = 1e-14;
}  // namespace

void LinearProgram::reset(std::span<const double> widths) {
  columns_ = widths.size();
  widths_.assign(widths.begin(), widths.end());
  rows_.clear();
  is_built_ = false;
}

std::span<double> LinearProgram::add_row() {
  rows_.resize(rows_.size() + columns_ + 1);
  return std::span(rows_).last(columns_ + 1);
}

void LinearProgram::build_tableau() {
  is_built_ = true;
  stride_ = padded(row_count() + 1);
  tableau_.assign(stride_ * columns_, 0);
  values_.assign(stride_, 0);
  lower_.assign(stride_, -kInfinity);
  upper_.assign(stride_, kInfinity);
  row_scales_.clear(), source_rows_.clear(), basic_.clear(), nonbasic_.clear(), place_.clear();
  for (std::size_t row = 0; row < row_count(); ++row) {
    const double* const source = &rows_[row * (columns_ + 1)];
    double least = 0, most = 0;
    for (std::size_t j = 0; j < columns_; ++j) {
      least += std::min(0.0, source[j] * widths_[j]);
      most += std::max(0.0, source[j] * widths_[j]);
    }
    const double bound = source[columns_];
    if (!(most > bound && most - least > 1e-280 && most - least < 1e280)) continue;
    const double scale = 1 / (most - least);
    const std::size_t kept = basic_.size();
    for (std::size_t j = 0; j < columns_; ++j) element(kept, j) = source[j] * widths_[j] * scale;
    // The lower bound never binds; it only gives the variable two ends.
    lower_[kept] = std::min(least, bound) * scale - 0.01;
    upper_[kept] = bound * scale;
    basic_.push_back(columns_ + kept);
    row_scales_.push_back(scale);
    source_rows_.push_back(row);
  }
  for (std::size_t j = 0; j < columns_; ++j) nonbasic_.push_back({j, 0, 1}), place_.push_back(j);
}

void LinearProgram::flip(std::size_t column) {
  auto& [variable, value, other_bound] = nonbasic_[column];
  tableau_kernels().add_multiple(values_.data(), other_bound - value, &element(0, column), stride_);
  std::swap(value, other_bound);
}

void LinearProgram::price(std::span<const double> costs, double size) {
  const std::size_t cost_row = basic_.size();
  for (std::size_t j = 0; j < columns_; ++j) element(cost_row, j) = 0;
  for (std::size_t variable = 0; variable < columns_; ++variable) {
    if (costs[variable] == 0) continue;
    const double cost = costs[variable] * widths_[variable] / size;
    const std::size_t place = place_[variable];
    if (place < columns_) element(cost_row, place) += cost;
    for (std::size_t j = 0; j < columns_ && place >= columns_; ++j)
      element(cost_row, j) += cost * element(place - columns_, j);
  }
  for (std::size_t j = 0; j < columns_; ++j) {
    if (element(cost_row, j) * (nonbasic_[j].other_bound - nonbasic_[j].value) < -kLeastGain)
      flip(j);
  }
}

// The long-step rule: a variable that cannot mend the violation by itself goes to its other bound.
// `violation` is the change that the row needs.
bool LinearProgram::choose_entering(std::size_t row, double violation, std::size_t& entering) {
  const double direction = violation > 0 ? 1 : -1;
  breakpoints_.resize(columns_);
  std::size_t count = 0;
  for (std::size_t j = 0; j < columns_; ++j) {
    const double effect = element(row, j) *
                          std::copysign(1.0, nonbasic_[j].other_bound - nonbasic_[j].value) *
                          direction;
    breakpoints_[count] = {(std::abs(element(basic_.size(), j)) + kLeastGain) / effect, j};
    count += effect > kLeastPivot ? 1 : 0;
  }
  for (violation = std::abs(violation); count > 0; flip(entering)) {
    std::size_t nearest = 0;
    for (std::size_t k = 1; k < count; ++k)
      nearest = breakpoints_[k].first < breakpoints_[nearest].first ? k : nearest;
    entering = breakpoints_[nearest].second;
    breakpoints_[nearest] = breakpoints_[--count];
    violation -= std::abs(element(row, entering) *
                          (nonbasic_[entering].other_bound - nonbasic_[entering].value));
    if (violation <= kFeasibilityTolerance) return true;
  }
  return false;
}

void LinearProgram::exchange(std::size_t row, std::size_t column, bool leaves_at_lower) {
  const Nonbasic entering = nonbasic_[column];
  const Nonbasic leaving{basic_[row], (leaves_at_lower ? lower_ : upper_)[row],
                         (leaves_at_lower ? upper_ : lower_)[row]};
  const double step = (leaving.value - values_[row]) / element(row, column);
  tableau_kernels().add_multiple(values_.data(), step, &element(0, column), stride_);
  tableau_kernels().pivot(tableau_.data(), stride_, columns_, row, column);
  nonbasic_[column] = leaving;
  basic_[row] = entering.variable;
  values_[row] = entering.value + step;
  std::tie(lower_[row], upper_[row]) = std::minmax(entering.value, entering.other_bound);
  if (leaving.variable < columns_) place_[leaving.variable] = column;
  if (entering.variable < columns_) place_[entering.variable] = columns_ + row;
}

void LinearProgram::read_multipliers(std::size_t row, double sign) {
  for (std::size_t j = 0; j < columns_; ++j) {
    if (nonbasic_[j].variable < columns_ || !(sign * element(row, j) > 0)) continue;
    const std::size_t kept = nonbasic_[j].variable - columns_;
    multipliers_.emplace_back(source_rows_[kept], sign * element(row, j) * row_scales_[kept]);
  }
}

LinearProgram::Status LinearProgram::minimise(std::span<const double> costs) {
  if (!is_built_) build_tableau();
  double size = 1e-300;
  for (std::size_t j = 0; j < columns_; ++j) size += std::abs(costs[j]) * widths_[j];
  price(costs, size);
  multipliers_.clear();
  Status status = Status::GaveUp;
  for (std::size_t step = 0; step < 20 + 2 * (columns_ + basic_.size()) && !in_a_hurry(); ++step) {
    const std::size_t row = tableau_kernels().most_violated(
        values_.data(), lower_.data(), upper_.data(), stride_, kFeasibilityTolerance);
    if (row >= basic_.size()) {
      status = Status::Optimal;
      break;
    }
    const bool is_low = values_[row] < lower_[row];
    std::size_t entering = 0;
    if (!choose_entering(row, (is_low ? lower_ : upper_)[row] - values_[row], entering)) {
      read_multipliers(row, is_low ? 1 : -1);
      if (const std::size_t kept = basic_[row] - columns_; basic_[row] >= columns_ && !is_low)
        multipliers_.emplace_back(source_rows_[kept], row_scales_[kept]);
      return Status::Infeasible;
    }
    exchange(row, entering, is_low);
  }
  read_multipliers(basic_.size(), -size);
  return status;
}

double LinearProgram::coordinate(std::size_t column) const {
  const std::size_t place = place_[column];
  const double value = place < columns_ ? nonbasic_[place].value : values_[place - columns_];
  return value > 0 ? std::min(value, 1.0) * widths_[column] : 0;
}

// For any multipliers y >= 0 and any feasible d, -c.d <= y.b + (-c - A'y).d (Neumaier and
// Shcherbina). Every operation below rounds that right side up.
double LinearProgram::proved_bound(std::span<const double> costs) {
  residuals_.assign(columns_, 0);
  for (std::size_t j = 0; j < costs.size(); ++j) residuals_[j] = -costs[j];
  double most = 0;
  for (const auto& [row, multiplier] : multipliers_) {
    const double* const source = &rows_[row * (columns_ + 1)];
    const double negated = -multiplier;
    for (std::size_t j = 0; j < columns_; ++j) residuals_[j] += negated * source[j];
    most += multiplier * source[columns_];
    if (!(multiplier < kInfinity)) return -kInfinity;
  }
  for (std::size_t j = 0; j < columns_; ++j) most += std::max(residuals_[j], 0.0) * widths_[j];
  return std::isnan(most) ? -kInfinity : -most;
}

}  // namespace pav
