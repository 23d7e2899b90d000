#include "stdlib/operators/side_chooser.hpp"

#include "stdlib/base/stop.hpp"
#include "stdlib/contractor/blocks.hpp"
#include "stdlib/contractor/smear.hpp"
#include "stdlib/subpaving/box_kernels.hpp"
#include "stdlib/subpaving/cutting.hpp"

namespace pav {
namespace {

class Widest final : public SideChooser {
 public:
  void choose(const Block& boxes, double* along) const override {
    Scratch scratch;
    box_kernels().find_widest({along, scratch.column(boxes.count).hi}, boxes);
  }
};

class WidestFrom final : public SideChooser {
 public:
  explicit WidestFrom(double eps) : eps_(eps) {}

  void choose(const Block& boxes, double* along) const override {
    Scratch scratch;
    double* const widths = scratch.column(boxes.count).hi;
    box_kernels().find_widest({along, widths}, boxes);
    const bool is_stopped = stop_requested();
    for (std::size_t lane = 0; lane < boxes.count; ++lane)
      along[lane] = widths[lane] < eps_ || is_stopped ? -1 : along[lane];
  }

 private:
  double eps_;
};

class WidestAmong final : public SideChooser {
 public:
  explicit WidestAmong(std::vector<Variable> variables) : axes_(Axes::of(variables)) {
    needs_.variables = std::move(variables);
  }

  void choose(const Block& boxes, double* along) const override {
    Scratch scratch;
    const Block chosen = new_block(scratch, axes_, boxes.count);
    for (const Variable variable : axes_->variables())
      kernels().copy(chosen[variable], boxes[variable], boxes.count);
    Widest().choose(chosen, along);
    for (std::size_t lane = 0; lane < boxes.count; ++lane) {
      if (along[lane] < 0) continue;
      along[lane] = boxes.axes->find(axes_->variables()[static_cast<std::size_t>(along[lane])]);
    }
  }

 private:
  const Axes* axes_;
};

class InTurn final : public SideChooser {
 public:
  InTurn(std::size_t turn, double eps) : turn_(turn), eps_(eps) {}

  void choose(const Block& boxes, double* along) const override {
    Widest().choose(boxes, along);
    const std::size_t dimension = boxes.axes->dimension();
    for (std::size_t lane = 0; lane < boxes.count; ++lane) {
      for (std::size_t step = 0; step < dimension; ++step) {
        const std::size_t axis = (turn_ + step) % dimension;
        const Interval side = boxes[axis].get(lane);
        if (side.hi - side.lo < eps_ || !can_split(side, boxes.axes->variables()[axis])) continue;
        along[lane] = axis;
        break;
      }
    }
  }

 private:
  std::size_t turn_;
  double eps_;
};

class GreatestSmear final : public SideChooser {
 public:
  GreatestSmear(const Constraint& constraint, double eps)
      : smear_(constraint), eps_(eps), widest_(widest_side_among(variables_of(constraint))) {
    needs_ = {variables_of(constraint), Cost::Heavy};
  }

  double first_share() const override { return 0.47; }

  void choose(const Block& boxes, double* along) const override {
    if (in_a_hurry()) return widest_side()->choose(boxes, along);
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

ChooserPtr widest_side() { return std::make_shared<Widest>(); }
ChooserPtr widest_side_from(double eps) { return std::make_shared<WidestFrom>(eps); }
ChooserPtr widest_side_among(std::vector<Variable> variables) {
  return std::make_shared<WidestAmong>(std::move(variables));
}
ChooserPtr side_in_turn(std::size_t turn, double eps) {
  return std::make_shared<InTurn>(turn, eps);
}
ChooserPtr side_of_greatest_smear(const Constraint& constraint, double eps) {
  ChooserPtr chooser = widest_side();
  finishes_in_time([&] { chooser = std::make_shared<GreatestSmear>(constraint, eps); });
  return chooser;
}

}  // namespace pav
