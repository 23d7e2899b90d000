#include "stdlib/contractor/smear.hpp"

#include <set>

#include "stdlib/contractor/blocks.hpp"

namespace pav {
namespace {

void collect_formulas(const NormalForm& form, Tape& tape, std::set<Slot>& seen,
                      std::vector<Formula>& formulas) {
  for (const Atom& atom : form.atoms) {
    if (seen.insert(tape.add(atom.formula)).second) formulas.push_back(atom.formula);
  }
  for (const NormalForm& group : form.groups) collect_formulas(group, tape, seen, formulas);
}

class GreatestSmear final : public SideChooser {
 public:
  GreatestSmear(const Constraint& constraint, double eps)
      : smear_(constraint), eps_(eps), widest_(widest_side_among(variables_of(constraint))) {
    needs_ = {variables_of(constraint), Cost::Heavy};
  }

  double first_share() const override { return 0.47; }

  void choose(const Block& boxes, double* along) const override {
    Scratch scratch;
    double* const widest_of_all = scratch.column(boxes.count).hi;
    widest_side()->choose(boxes, widest_of_all);
    widest_->choose(boxes, along);
    const Columns scores = smear_.scores(scratch, boxes);
    const auto width_of = [&](double axis, std::size_t lane) {
      const Interval side = axis < 0 ? Interval{} : boxes[static_cast<std::size_t>(axis)].get(lane);
      return side.hi - side.lo;
    };
    for (std::size_t lane = 0; lane < boxes.count; ++lane) {
      if (along[lane] < 0 || width_of(along[lane], lane) < eps_) {
        along[lane] = widest_of_all[lane];
        continue;
      }
      double best = 0, widest_score = 0, chosen = along[lane];
      for (std::size_t i = 0; i < smear_.variables().size(); ++i) {
        const Variable variable = smear_.variables()[i];
        const auto axis = static_cast<double>(boxes.axes->find(variable));
        const double score = scores[i].hi[lane];
        if (axis == along[lane]) widest_score = score;
        if (score > best && width_of(axis, lane) >= eps_ &&
            can_split(boxes[variable].get(lane), variable))
          best = score, chosen = axis;
      }
      // A side with no slope, under `floor` or a quantifier say, must still get its turn.
      constexpr double kLongNeglected = 8;
      if (widest_score > 0 || width_of(along[lane], lane) < kLongNeglected * width_of(chosen, lane))
        along[lane] = chosen;
    }
  }

 private:
  Smear smear_;
  double eps_;
  ChooserPtr widest_;
};

}  // namespace

std::vector<Formula> tested_formulas(const NormalForm& form) {
  Tape tape;
  std::set<Slot> seen;
  std::vector<Formula> formulas;
  collect_formulas(form, tape, seen, formulas);
  return formulas;
}

Smear::Smear(const Constraint& constraint)
    : jacobian_(tested_formulas(relax(constraint, false)), Regularity::Lipschitz) {}

Columns Smear::scores(Scratch& scratch, const Block& boxes) const {
  const Columns scores = scratch.columns(jacobian_.column_count(), boxes.count);
  for (std::size_t i = 0; i < jacobian_.column_count(); ++i)
    kernels().fill(scores[i], {}, boxes.count);
  Scratch own;
  Evaluation evaluation(own, jacobian_.tape(), boxes.count);
  load_inputs(evaluation, boxes);
  evaluation.run_all();
  double* const total = own.column(boxes.count).hi;
  for (std::size_t row = 0; row < jacobian_.row_count(); ++row) {
    std::fill_n(total, boxes.count, 1e-300);
    // An infinite or undefined slope counts as a huge one, which leaves the widths to decide.
    for (const Jacobian::Entry& entry : jacobian_.row(row)) {
      const Column slope = evaluation[entry.slot], side = evaluation.input(entry.column);
      double* const impact = scores[entry.column].neg_lo;
      for (std::size_t lane = 0; lane < boxes.count; ++lane) {
        impact[lane] = std::min(1e100, std::max(slope.neg_lo[lane], slope.hi[lane])) *
                       std::min(1e200, side.neg_lo[lane] + side.hi[lane]);
        total[lane] += impact[lane];
      }
    }
    for (const Jacobian::Entry& entry : jacobian_.row(row)) {
      const Column score = scores[entry.column];
      for (std::size_t lane = 0; lane < boxes.count; ++lane)
        score.hi[lane] += score.neg_lo[lane] / total[lane];
    }
  }
  return scores;
}

ChooserPtr side_of_greatest_smear(const Constraint& constraint, double eps) {
  return std::make_shared<GreatestSmear>(constraint, eps);
}

}  // namespace pav
