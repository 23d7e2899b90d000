// `within`: the constraint of lying in a set given by subpavings.
#pragma once

#include "stdlib/contractor/contractor.hpp"
#include "stdlib/formula/figure_region.hpp"
#include "stdlib/subpaving/subpaving.hpp"

namespace pav {

// A set that contains `certain`, and is contained in its union with `possible`.
Constraint within(const Subpaving& certain, const Subpaving& possible = {});

// The same, but a point is proved to be in a written box only if it is within the ends as written.
Constraint within_as_written(const Subpaving& set, const Subpaving& possible = {});

// A figure that narrows boxes by a method of its own.
class Figure : public FigureRegion {
 public:
  explicit Figure(std::size_t dimension);
  const std::vector<Variable>& variables() const final { return coordinates_; }

  // Narrows a box to one that holds its points in the figure or, if negated, those outside it.
  // False if there are none. It needs a `RoundUpward` scope.
  virtual bool narrow(std::span<Interval> sides, bool is_negated) const = 0;

 private:
  std::vector<Variable> coordinates_;
};

// Removes only points outside the region or, if negated, only points in it.
ContractorPtr region_contractor(const Constraint::InRegion& region, bool is_negated);

}  // namespace pav
