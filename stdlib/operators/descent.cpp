#include "stdlib/operators/descent.hpp"

#include <algorithm>

#include "stdlib/base/limits.hpp"
#include "stdlib/contractor/blocks.hpp"
#include "stdlib/contractor/equations.hpp"
#include "stdlib/linear/simplex.hpp"

namespace pav {
namespace {

// Relative to the size of the terms of a formula.
constexpr double kMargin = 1e-12;

bool is_equation(const Atom& atom) { return atom.range.hi <= next_up(next_up(atom.range.lo)); }

}  // namespace

Descent::Descent(const Formula& objective, const Constraint& constraint, Box bounds, Faces faces)
    : atoms_(necessary_atoms(constraint)),
      jacobian_(formulas_of(atoms_, objective), Regularity::Lipschitz),
      bounds_(std::move(bounds)),
      faces_(faces) {
  has_equations_ = std::ranges::any_of(atoms_, is_equation);
}

void Descent::run(const Block& points, const Block& boxes, LaneMask moving) const {
  constexpr int kMostSteps = 8;
  if (std::max(atoms_.size(), jacobian_.column_count()) > kMaxRelaxationSize) return;
  for (int step = 0; step < kMostSteps && moving.any(); ++step) {
    Scratch scratch;
    Evaluation at_points(scratch, jacobian_.tape(), points.count);
    load_inputs(at_points, points);
    at_points.run_all();
    for (const std::size_t lane : moving) {
      if (in_a_hurry()) return;
      if (!take_step(at_points, points, boxes, lane, step == 0)) moving.remove(lane);
    }
  }
}

// Where a formula should be: inside its range by more than the errors of the proof.
Interval Descent::target_of(std::size_t row, const Evaluation& at_points, std::size_t lane) const {
  const Range& range = atoms_[row].range;
  if (is_equation(atoms_[row])) return Interval::point(range.lo);
  const Interval value = at_points[jacobian_.value(row)].get(lane);
  double margin = 4 * (value.hi - value.lo) + 1e-30;
  for (const Jacobian::Entry& entry : jacobian_.row(row)) {
    margin += kMargin * at_points[entry.slot].get(lane).magnitude() *
              at_points.input(entry.column).get(lane).magnitude();
  }
  margin = std::min(margin, (range.hi - range.lo) / 4);
  return {range.lo + margin, range.hi - margin};
}

bool Descent::take_step(const Evaluation& at_points, const Block& points, const Block& boxes,
                        std::size_t lane, bool is_first) const {
  Scratch scratch;
  const std::span<double> scales = scratch.array<double>(jacobian_.column_count());
  for (std::size_t j = 0; j < scales.size(); ++j) {
    const Variable variable = jacobian_.variables()[j];
    const Interval side = boxes[variable].get(lane);
    const double size = 1 + std::abs(at_points.input(j).hi[lane]);
    scales[j] =
        variable.is_integer() ? 0 : std::clamp((side.hi - side.lo) / 2, 1e-9 * size, 1e3 * size);
  }
  double reach = 1;
  if (!is_first) reach = 2 * distance_to_constraints(at_points, scales, lane);
  if (!(reach > 0 && reach < kInfinity)) return false;
  for (int attempt = 0; attempt < 5; ++attempt, reach *= 6) {
    if (solve_linearised(at_points, points, scales, reach, lane)) return true;
  }
  return false;
}

// In units of the scales; 0 if the point is good enough to try a proof.
double Descent::distance_to_constraints(const Evaluation& at_points, std::span<const double> scales,
                                        std::size_t lane) const {
  double distance = 0;
  bool is_good = true;
  for (std::size_t row = 0; row < atoms_.size(); ++row) {
    const Interval value = at_points[jacobian_.value(row)].get(lane),
                   target = target_of(row, at_points, lane);
    const double miss = std::max(target.lo - value.hi, value.lo - target.hi);
    if (value.is_empty()) return kInfinity;
    if (miss <= 0) continue;
    double reach = 0, noise = 0;
    for (const Jacobian::Entry& entry : jacobian_.row(row)) {
      const double slope = at_points[entry.slot].get(lane).magnitude();
      reach += slope * scales[entry.column];
      noise += slope * at_points.input(entry.column).get(lane).magnitude();
    }
    distance = std::max(distance, miss / reach);
    is_good = is_good && miss < kMargin / (is_equation(atoms_[row]) ? 100 : 2) * noise;
  }
  return is_good ? 0 : distance;
}

bool Descent::solve_linearised(const Evaluation& at_points, const Block& points,
                               std::span<const double> scales, double reach,
                               std::size_t lane) const {
  Scratch scratch;
  const std::span<double> starts = scratch.array<double>(scales.size());
  const std::span<double> widths = scratch.array<double>(scales.size());
  const std::span<double> costs = scratch.filled(scales.size(), 0.0);
  for (std::size_t j = 0; j < scales.size(); ++j) {
    const double x = at_points.input(j).hi[lane];
    const Interval room = scales[j] > 0 ? room_along(j) : Interval::point(x);
    starts[j] = std::clamp(x - reach * scales[j], room.lo, room.hi);
    widths[j] = std::clamp(x + reach * scales[j], room.lo, room.hi) - starts[j];
    if (!(widths[j] < 1e100)) return false;
  }
  thread_local LinearProgram program;
  program.reset(widths);
  for (std::size_t row = 0; row < atoms_.size(); ++row) {
    const Interval target = target_of(row, at_points, lane);
    for (const double sign : {1.0, -1.0}) {
      const std::span<double> plane = program.add_row();
      plane.back() =
          (sign > 0 ? target.hi : -target.lo) - sign * at_points[jacobian_.value(row)].hi[lane];
      for (const Jacobian::Entry& entry : jacobian_.row(row)) {
        plane[entry.column] = sign * at_points[entry.slot].hi[lane];
        plane.back() -=
            plane[entry.column] * (starts[entry.column] - at_points.input(entry.column).hi[lane]);
      }
      if (!std::isfinite(plane.back())) program.drop_last_row();
    }
  }
  for (const Jacobian::Entry& entry : jacobian_.row(atoms_.size())) {
    if (const double slope = at_points[entry.slot].hi[lane]; std::abs(slope) < 1e100)
      costs[entry.column] = slope;
  }
  if (program.minimise(costs) != LinearProgram::Status::Optimal) return false;
  for (std::size_t j = 0; j < scales.size(); ++j) {
    double x = starts[j] + program.coordinate(j);
    for (const double face : {room_along(j).lo, room_along(j).hi}) {
      if (faces_ == Faces::Reach && std::abs(x - face) < 1e-9 * (widths[j] + std::abs(x)) + 1e-14)
        x = face;
    }
    points[jacobian_.variables()[j]].set(lane, Interval::point(x));
  }
  return true;
}

// The proof of equations needs a little room on each side of the point.
Interval Descent::room_along(std::size_t column) const {
  const Interval side = bounds_.sides[bounds_.axes->find(jacobian_.variables()[column])];
  if (!has_equations_ || faces_ == Faces::Reach) return side;
  const auto margin = [&](double end) {
    return std::isinf(end) ? 0 : std::min(kMargin * (1 + std::abs(end)), (side.hi - side.lo) / 4);
  };
  return {side.lo + margin(side.lo), side.hi - margin(side.hi)};
}

}  // namespace pav
