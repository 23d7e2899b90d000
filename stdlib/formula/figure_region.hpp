#pragma once

#include "stdlib/formula/constraint.hpp"

namespace pav {

// A region that has no axes of its own, such as a polygon. It occurs only in a `Landing`.
class FigureRegion : public Region {
 public:
  // What follows "in" when it is printed.
  virtual std::string name() const = 0;

  // That the point lies in it, by formulas alone, if that can be said.
  virtual std::optional<Constraint> written_out(std::span<const Formula> /*point*/) const {
    return std::nullopt;
  }
};

inline const FigureRegion* figure_of(const Constraint::Landing& landing) {
  return dynamic_cast<const FigureRegion*>(landing.region.get());
}

// Nothing unless the constraint is a landing in a figure that can be written out.
inline std::optional<Constraint> written_out(const Constraint& constraint) {
  const auto* landing = constraint.as<Constraint::Landing>();
  const FigureRegion* figure = landing != nullptr ? figure_of(*landing) : nullptr;
  return figure != nullptr ? figure->written_out(landing->point) : std::nullopt;
}

}  // namespace pav
