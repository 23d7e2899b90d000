#include "stdlib/contractor/simplex.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stdlib/interval/interval.hpp"

namespace pav {
namespace {
constexpr double kFeasibilityTolerance = 1e-11;
constexpr double kLeastPivot = 1e-11;
constexpr std::size_t kNone = static_cast<std::size_t>(-1);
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
  lower_.assign(columns_, 0);
  upper_.assign(columns_, 1);
  row_scales_.clear(), source_rows_.clear(), basic_.clear(), tableau_.clear();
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
    for (std::size_t j = 0; j < columns_; ++j) tableau_.push_back(source[j] * widths_[j] * scale);
    basic_.push_back(lower_.size());
    // The lower bound never binds; it only gives the variable two ends.
    lower_.push_back(std::min(least, bound) * scale - 0.01);
    upper_.push_back(bound * scale);
    row_scales_.push_back(scale);
    source_rows_.push_back(row);
  }
  values_.assign(lower_.size(), 0);
  nonbasic_.resize(columns_);
  std::iota(nonbasic_.begin(), nonbasic_.end(), 0);
  nonbasic_values_.resize(columns_);
}

void LinearProgram::compute_basic_values() {
  for (std::size_t j = 0; j < columns_; ++j) nonbasic_values_[j] = values_[nonbasic_[j]];
  for (std::size_t row = 0; row < basic_.size(); ++row) {
    const double* const elements = tableau_row(row);
    double even = 0,
           odd = columns_ % 2 == 1 ? elements[columns_ - 1] * nonbasic_values_[columns_ - 1] : 0;
    for (std::size_t j = 0; j + 1 < columns_; j += 2) {
      even += elements[j] * nonbasic_values_[j];
      odd += elements[j + 1] * nonbasic_values_[j + 1];
    }
    values_[basic_[row]] = even + odd;
  }
}

std::size_t LinearProgram::most_violated_row() const {
  std::size_t worst = kNone;
  double most = kFeasibilityTolerance;
  for (std::size_t row = 0; row < basic_.size(); ++row) {
    const std::size_t variable = basic_[row];
    const double violation =
        std::max(lower_[variable] - values_[variable], values_[variable] - upper_[variable]);
    if (violation > most) most = violation, worst = row;
  }
  return worst;
}

// The long-step rule: a variable that cannot mend the violation by itself goes to its other bound.
bool LinearProgram::choose_entering(std::size_t row, double direction, double violation,
                                    std::size_t& entering) {
  const double* const elements = tableau_row(row);
  breakpoints_.clear();
  for (std::size_t j = 0; j < columns_; ++j) {
    const double effect =
        elements[j] * (values_[nonbasic_[j]] == lower_[nonbasic_[j]] ? direction : -direction);
    if (effect > kLeastPivot)
      breakpoints_.emplace_back((std::abs(reduced_costs_[j]) + 1e-13) / effect, j);
  }
  while (!breakpoints_.empty()) {
    std::iter_swap(std::ranges::min_element(breakpoints_), breakpoints_.end() - 1);
    entering = breakpoints_.back().second;
    breakpoints_.pop_back();
    const std::size_t variable = nonbasic_[entering];
    violation -= std::abs(elements[entering]) * (upper_[variable] - lower_[variable]);
    if (violation <= kFeasibilityTolerance) return true;
    values_[variable] = values_[variable] == lower_[variable] ? upper_[variable] : lower_[variable];
  }
  return false;
}

void LinearProgram::pivot(std::size_t row, std::size_t column) {
  double* __restrict const source = tableau_row(row);
  const double inverse = 1 / source[column];
  for (std::size_t j = 0; j < columns_; ++j) source[j] *= -inverse;
  source[column] = inverse;
  const auto substitute = [&, columns = columns_](double* __restrict target) {
    const double factor = target[column];
    if (factor == 0) return;
    for (std::size_t j = 0; j < columns; ++j) target[j] += factor * source[j];
    target[column] = factor * inverse;
  };
  for (std::size_t other = 0; other < basic_.size(); ++other) {
    if (other != row) substitute(tableau_row(other));
  }
  substitute(reduced_costs_.data());
  std::swap(basic_[row], nonbasic_[column]);
}

void LinearProgram::read_multipliers(const double* weights, double sign) {
  for (std::size_t j = 0; j < columns_; ++j) {
    if (nonbasic_[j] < columns_ || !(sign * weights[j] > 0)) continue;
    const std::size_t row = nonbasic_[j] - columns_;
    multipliers_.emplace_back(source_rows_[row], sign * weights[j] * row_scales_[row]);
  }
}

LinearProgram::Status LinearProgram::minimise(std::span<const double> costs) {
  if (!is_built_) build_tableau();
  double size = 1e-300;
  for (std::size_t j = 0; j < columns_; ++j) size += std::abs(costs[j]) * widths_[j];
  const auto cost_of = [&](std::size_t variable) {
    return variable < columns_ ? costs[variable] * widths_[variable] / size : 0;
  };
  reduced_costs_.resize(columns_);
  for (std::size_t j = 0; j < columns_; ++j) reduced_costs_[j] = cost_of(nonbasic_[j]);
  for (std::size_t row = 0; row < basic_.size(); ++row) {
    if (basic_[row] >= columns_ || costs[basic_[row]] == 0) continue;
    const double cost = cost_of(basic_[row]);
    for (std::size_t j = 0; j < columns_; ++j) reduced_costs_[j] += cost * tableau_row(row)[j];
  }
  for (std::size_t j = 0; j < columns_; ++j) {
    if (reduced_costs_[j] != 0)
      values_[nonbasic_[j]] = (reduced_costs_[j] > 0 ? lower_ : upper_)[nonbasic_[j]];
  }
  multipliers_.clear();
  Status status = Status::GaveUp;
  for (std::size_t step = 0; step < 20 + 2 * (columns_ + basic_.size()); ++step) {
    compute_basic_values();
    const std::size_t row = most_violated_row();
    if (row == kNone) {
      status = Status::Optimal;
      break;
    }
    const std::size_t leaving = basic_[row];
    const bool is_low = values_[leaving] < lower_[leaving];
    const double target = is_low ? lower_[leaving] : upper_[leaving];
    std::size_t entering = 0;
    if (!choose_entering(row, is_low ? 1 : -1, std::abs(target - values_[leaving]), entering)) {
      read_multipliers(tableau_row(row), is_low ? 1 : -1);
      if (leaving >= columns_ && !is_low)
        multipliers_.emplace_back(source_rows_[leaving - columns_],
                                  row_scales_[leaving - columns_]);
      return Status::Infeasible;
    }
    pivot(row, entering);
    values_[leaving] = target;
  }
  read_multipliers(reduced_costs_.data(), -size);
  return status;
}

double LinearProgram::coordinate(std::size_t column) const {
  return values_[column] > 0 ? std::min(values_[column], 1.0) * widths_[column] : 0;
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
