// Small dense linear programs: minimise c.d subject to A d <= b and 0 <= d <= w.
//
// A box needs two for each variable, and each must take about a microsecond; a general solver takes
// longer than that to start. The answers are approximate, and `proved_bound` trusts none of them.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace pav {

class LinearProgram {
 public:
  // Starts a problem with no rows. The widths are finite.
  void reset(std::span<const double> widths);

  // Its coefficients, all zero so far, and then its bound. Only before the first `minimise`.
  std::span<double> add_row();
  void drop_last_row() { rows_.resize(rows_.size() - columns_ - 1); }
  std::size_t row_count() const { return rows_.size() / (columns_ + 1); }

  enum class Status { Optimal, Infeasible, GaveUp };

  // The dual simplex method, from the last basis. Every variable has two bounds, so any basis is
  // dual feasible once each variable outside it is at the right one.
  Status minimise(std::span<const double> costs);

  // Where the last `minimise` ended.
  double coordinate(std::size_t column) const;

  // A true lower bound of the costs on the feasible set, from the multipliers of the last
  // `minimise`. After `Infeasible` pass no costs: a positive bound then proves that the set is
  // empty. Needs a `RoundUpward` scope.
  double proved_bound(std::span<const double> costs);

 private:
  // A column of the problem, scaled to [0, 1], or a row that can bind, scaled to unit size.
  struct Nonbasic {
    std::size_t variable;
    double value;
    double other_bound;
  };

  void build_tableau();
  void price(std::span<const double> costs, double size);
  void flip(std::size_t column);
  bool choose_entering(std::size_t row, double violation, std::size_t& entering);
  void exchange(std::size_t row, std::size_t column, bool leaves_at_lower);
  void read_multipliers(std::size_t row, double sign);
  double& element(std::size_t row, std::size_t column) { return tableau_[column * stride_ + row]; }

  std::size_t columns_ = 0;
  std::vector<double> widths_;
  std::vector<double> rows_;

  bool is_built_ = false;
  std::vector<std::size_t> source_rows_;
  std::vector<double> row_scales_;
  // basic = tableau * nonbasic. The row after the basic variables holds the reduced costs.
  std::size_t stride_ = 0;
  std::vector<double> tableau_;
  std::vector<Nonbasic> nonbasic_;
  std::vector<std::size_t> basic_;
  std::vector<double> values_, lower_, upper_;  // of the basic variables
  std::vector<std::size_t>
      place_;  // of each column: among the nonbasic, or else `columns_` plus its row
  std::vector<std::pair<double, std::size_t>> breakpoints_;
  std::vector<std::pair<std::size_t, double>> multipliers_;
  std::vector<double> residuals_;
};

}  // namespace pav
