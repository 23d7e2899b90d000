#include "stdlib/operators/quasi_newton.hpp"

#include <algorithm>
#include <numeric>

#include "stdlib/base/limits.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/contractor/equations.hpp"

namespace pav {
namespace {

double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// The BFGS update of an inverse Hessian, for a step and the change of gradient that it made.
void update(std::span<double> inverse, std::span<const double> step,
            std::span<const double> change) {
  const std::size_t n = step.size();
  const double curvature = dot(step, change);
  if (!(curvature > 0)) return;
  std::vector<double> image(n);
  for (std::size_t i = 0; i < n; ++i) image[i] = dot(inverse.subspan(i * n, n), change);
  const double weight = 1 + dot(change, image) / curvature;
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j)
      inverse[i * n + j] +=
          (weight * step[i] * step[j] - image[i] * step[j] - step[i] * image[j]) / curvature;
  }
}

}  // namespace

QuasiNewton::QuasiNewton(const Formula& objective, const Constraint& constraint, Box bounds)
    : atoms_(necessary_atoms(constraint)),
      jacobian_(formulas_of(atoms_, objective), Regularity::Lipschitz) {
  for (const Variable variable : jacobian_.variables())
    bounds_.push_back(bounds.sides[bounds.axes->find(variable)]);
}

// One vector holds all the lengths of step to try.
std::optional<QuasiNewton::Sample> QuasiNewton::search_line(
    const Sample& from, std::span<const double> direction) const {
  static constexpr std::array<double, kWidestVector> kLengths{1,    4,    0.4,  0.1,
                                                              0.02, 2e-3, 1e-4, 1e-6};
  Scratch scratch;
  Evaluation trials(scratch, jacobian_.tape(), kLengths.size());
  for (std::size_t j = 0; j < bounds_.size(); ++j) {
    for (std::size_t k = 0; k < kLengths.size(); ++k) {
      const double x = from.point[j] + kLengths[k] * direction[j];
      trials.input(j).set(
          k, Interval::point(std::abs(x) < kLargest ? std::clamp(x, bounds_[j].lo, bounds_[j].hi)
                                                    : from.point[j]));
    }
  }
  trials.run_all();
  LaneMask feasible = LaneMask::first(kLengths.size());
  for (std::size_t row = 0; row < atoms_.size(); ++row)
    feasible &=
        kernels().test(trials[jacobian_.value(row)], atoms_[row].range, kLengths.size()).contained;
  const double* const values = trials[jacobian_.value(atoms_.size())].hi;
  std::optional<std::size_t> best;
  for (const std::size_t k : feasible) {
    if (values[k] < (best ? values[*best] : from.value)) best = k;
  }
  if (!best) return std::nullopt;
  Sample found{from.point, std::vector(bounds_.size(), 0.0), values[*best]};
  for (std::size_t j = 0; j < bounds_.size(); ++j) found.point[j] = trials.input(j).hi[*best];
  for (const Jacobian::Entry& entry : jacobian_.row(atoms_.size())) {
    const double slope = trials[entry.slot].hi[*best], x = found.point[entry.column];
    const bool is_blocked = x == (slope > 0 ? bounds_[entry.column].lo : bounds_[entry.column].hi);
    if (!is_blocked && !jacobian_.variables()[entry.column].is_integer())
      found.gradient[entry.column] = slope;
  }
  return found;
}

void QuasiNewton::improve(const Block& points, std::size_t lane) const {
  constexpr int kMostSteps = 200;
  const std::size_t n = bounds_.size();
  if (n > kMaxRelaxationSize || in_a_hurry()) return;
  std::vector<double> inverse(n * n), direction(n), step(n), change(n);
  Sample start{{}, {}, kInfinity};
  for (std::size_t j = 0; j < n; ++j) {
    start.point.push_back(points[jacobian_.variables()[j]].hi[lane]);
    inverse[j * n + j] = 1;
  }
  std::optional<Sample> current = search_line(start, direction);
  for (int i = 0; current && i < kMostSteps && !in_a_hurry(); ++i) {
    poll_abort();
    for (std::size_t j = 0; j < n; ++j) {
      points[jacobian_.variables()[j]].set(lane, Interval::point(current->point[j]));
      direction[j] = current->gradient[j] == 0
                         ? 0
                         : -dot(std::span(inverse).subspan(j * n, n), current->gradient);
    }
    std::optional<Sample> next = search_line(*current, direction);
    for (std::size_t j = 0; next && j < n; ++j) {
      step[j] = next->point[j] - current->point[j];
      change[j] = next->gradient[j] - current->gradient[j];
    }
    if (next) update(inverse, step, change);
    current = std::move(next);
  }
}

}  // namespace pav
