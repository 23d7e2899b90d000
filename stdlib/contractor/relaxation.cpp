#include "stdlib/contractor/relaxation.hpp"

#include <algorithm>

#include "stdlib/base/hash.hpp"
#include "stdlib/base/limits.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/contractor/blocks.hpp"
#include "stdlib/contractor/equations.hpp"
#include "stdlib/contractor/postponed.hpp"
#include "stdlib/formula/jacobian.hpp"
#include "stdlib/linear/simplex.hpp"

namespace pav {
namespace {

// The formulas' values at one corner of each box.
struct Corner {
  std::span<bool> is_upper;  // by column
  Evaluation values;
};

class Relaxation final : public Contractor {
 public:
  Relaxation(std::vector<Variable> variables, std::vector<Atom> atoms)
      : atoms_(std::move(atoms)), jacobian_(formulas_of(atoms_), Regularity::Lipschitz) {
    needs_ = {std::move(variables), Cost::Heavy};
    for (std::size_t row = 0; row < atoms_.size(); ++row)
      is_linear_.push_back(jacobian_.is_linear(row));
  }

  LaneMask contract(const Block& boxes, LaneMask active) const override {
    if (atoms_.empty() || std::max(atoms_.size(), jacobian_.column_count()) > kMaxRelaxationSize)
      return active;
    if (active.none() || jacobian_.column_count() == 0 || in_a_hurry()) return active;
    Scratch scratch;
    Evaluation slopes(scratch, jacobian_.tape(), boxes.count);
    load_inputs(slopes, boxes);
    slopes.run_all();
    const std::span<LaneMask> regular = scratch.array<LaneMask>(atoms_.size());
    for (std::size_t row = 0; row < atoms_.size(); ++row)
      regular[row] = jacobian_.regular_lanes(slopes, row);
    // Corners that change from one call to the next cut from more directions.
    const Interval sample = slopes.input(0).get(*active);
    const std::uint64_t seed =
        mix(std::bit_cast<std::uint64_t>(sample.lo), std::bit_cast<std::uint64_t>(sample.hi));
    const std::array corners{corner(scratch, slopes, seed, false),
                             corner(scratch, slopes, seed, true)};

    thread_local LinearProgram program;
    const std::span<double> widths = scratch.array<double>(jacobian_.column_count());
    for (const std::size_t lane : active) {
      if (in_a_hurry()) break;
      for (std::size_t j = 0; j < widths.size(); ++j) {
        const double width = slopes.input(j).neg_lo[lane] + slopes.input(j).hi[lane];
        widths[j] = width < kWidest ? width : 0;
      }
      program.reset(widths);
      for (std::size_t row = 0; row < atoms_.size(); ++row) {
        if (!regular[row].has(lane)) continue;
        for (const Corner& at : std::span(corners).first(is_linear_[row] ? 1 : 2)) {
          add_plane(program, row, lane, slopes, at, false);
          add_plane(program, row, lane, slopes, at, true);
        }
      }
      if (!narrow(program, widths, boxes, lane)) active.remove(lane);
    }
    return round_integers(boxes, active);
  }

 private:
  // No plane has a wider side, so leaving such a side out of the program is harmless.
  static constexpr double kWidest = 1e100;

  Corner corner(Scratch& scratch, const Evaluation& boxes, std::uint64_t seed,
                bool is_opposite) const {
    Corner result{scratch.array<bool>(jacobian_.column_count()),
                  Evaluation(scratch, jacobian_.tape(), boxes.lanes())};
    for (std::size_t j = 0; j < result.is_upper.size(); ++j) {
      result.is_upper[j] = (mix(seed, j) >> 40 & 1) != (is_opposite ? 1 : 0);
      for (std::size_t lane = 0; lane < padded(boxes.lanes()); ++lane) {
        const Interval side = boxes.input(j).get(lane);
        result.values.input(j).set(
            lane, Interval::point(
                      std::clamp(result.is_upper[j] ? side.hi : side.lo, -kLargest, kLargest)));
      }
    }
    result.values.run(jacobian_.value_cone());
    return result;
  }

  // With d = x - lo, and s the least slope where the corner c is at lo and the greatest where it is
  // at hi, f(x) >= f(c) + s.(x - c). So f <= top gives s.d <= top - f(c) + s.(c - lo), rounded up.
  // A lower limit on f is an upper limit on -f.
  void add_plane(LinearProgram& program, std::size_t row, std::size_t lane,
                 const Evaluation& slopes, const Corner& at, bool is_negated) const {
    const auto oriented = [&](Column column) { return is_negated ? column.negated() : column; };
    const double top = is_negated ? -atoms_[row].range.lo : atoms_[row].range.hi;
    if (oriented(slopes[jacobian_.value(row)]).hi[lane] <= top) return;
    const std::span<double> plane = program.add_row();
    double bound = top + oriented(at.values[jacobian_.value(row)]).neg_lo[lane];
    double size = 0;
    for (const Jacobian::Entry& entry : jacobian_.row(row)) {
      const Interval slope = oriented(slopes[entry.slot]).get(lane);
      const Column side = slopes.input(entry.column);
      const double width = side.neg_lo[lane] + side.hi[lane];
      plane[entry.column] = at.is_upper[entry.column] ? slope.hi : slope.lo;
      size += std::abs(plane[entry.column]) + width;
      if (!at.is_upper[entry.column]) continue;
      bound += slope.hi > 0 ? slope.hi * width : -slope.hi * (-side.neg_lo[lane] - side.hi[lane]);
    }
    plane.back() = bound;
    if (!(size < kWidest && std::abs(bound) < kLargest)) program.drop_last_row();
  }

  // A bound that some solution of the program already reaches needs no program of its own.
  bool narrow(LinearProgram& program, std::span<const double> widths, const Block& boxes,
              std::size_t lane) const {
    constexpr double kNearEnough = 0.01;
    if (program.row_count() == 0) return true;
    poll_abort();
    Scratch scratch;
    const std::span<double> costs = scratch.filled(widths.size(), 0.0);
    const std::span<Interval> reached =
        scratch.filled(widths.size(), Interval{kInfinity, -kInfinity});
    for (std::size_t j = widths.size(); j-- > 0 && !in_a_hurry();) {
      const Column side = boxes[jacobian_.variables()[j]];
      const double neg_origin = side.neg_lo[lane];
      for (const double sign : {1.0, -1.0}) {
        if (widths[j] == 0 ||
            (sign > 0 ? reached[j].lo : widths[j] - reached[j].hi) < kNearEnough * widths[j])
          continue;
        costs[j] = sign;
        const LinearProgram::Status status = program.minimise(costs);
        if (status == LinearProgram::Status::Infeasible) return !(program.proved_bound({}) > 0);
        const double most = -program.proved_bound(costs);
        costs[j] = 0;
        double& bound = sign > 0 ? side.neg_lo[lane] : side.hi[lane];
        bound = std::min(bound, sign > 0 ? neg_origin + most : most - neg_origin);
        if (side.get(lane).is_empty()) return false;
        for (std::size_t k = 0; k < j + 1 && status == LinearProgram::Status::Optimal; ++k) {
          reached[k] = {std::min(reached[k].lo, program.coordinate(k)),
                        std::max(reached[k].hi, program.coordinate(k))};
        }
      }
    }
    return true;
  }

  std::vector<Atom> atoms_;
  Jacobian jacobian_;
  std::vector<bool> is_linear_;
};

}  // namespace

ContractorPtr linear_relaxation(const Constraint& constraint) {
  return built_in_time(constraint, [](const Constraint& c) {
    return std::make_shared<Relaxation>(variables_of(c), necessary_atoms(c));
  });
}

}  // namespace pav
