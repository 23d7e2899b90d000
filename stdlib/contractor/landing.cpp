#include "stdlib/contractor/landing.hpp"

#include "stdlib/contractor/blocks.hpp"
#include "stdlib/contractor/mean_value.hpp"
#include "stdlib/contractor/region.hpp"

namespace pav {
namespace {

// It encloses the image of each box, lets the region narrow that, and carries the result back
// through the formulas. Each step keeps every point whose image the region keeps.
class LandingContractor final : public Contractor {
 public:
  LandingContractor(const Constraint::Landing& landing, bool is_negated)
      : region_(region_contractor(landing.region, is_negated)),
        image_axes_(Axes::of(landing.region->variables())) {
    needs_ = {variables_of(landing.point), Cost::Heavy};
    std::vector<Slot> slots;
    for (const Formula& formula : landing.point) {
      Coordinate& coordinate = coordinates_.emplace_back();
      coordinate.slot = slots.emplace_back(tape_.add(formula));
      if (tape_.repeats_a_variable(tape_.cone_of({&coordinate.slot, 1})))
        coordinate.mean_value.emplace(tape_, formula);
    }
    cone_ = tape_.cone_of(slots);
  }

  LaneMask contract(const Block& boxes, LaneMask active) const override {
    if (in_a_hurry()) return active;
    const Kernels& k = kernels();
    Scratch scratch;
    CentredEvaluation evaluation(scratch, tape_, boxes);
    evaluation.over_boxes().run(cone_);
    const Block images = new_block(scratch, image_axes_, boxes.count);
    std::vector<std::optional<Expansion>> expansions(coordinates_.size());
    for (std::size_t i = 0; i < coordinates_.size(); ++i) {
      const auto& [slot, mean_value] = coordinates_[i];
      if (mean_value) expansions[i].emplace(scratch, *mean_value, evaluation, boxes);
      const Column value = mean_value ? expansions[i]->value() : evaluation.over_boxes()[slot];
      active -= k.restrict(images[i], value, {}, boxes.count).disjoint;
    }
    const Block before = copy_of(scratch, images);
    active = region_->contract(images, active);
    if ((active & shrunk_lanes(images, before, 1)).none()) return active;

    Narrowing narrowing(scratch, evaluation.over_boxes());
    for (std::size_t i = 0; i < coordinates_.size(); ++i) {
      active -= narrowing.meet(coordinates_[i].slot, images[i]);
      if (expansions[i]) active -= expansions[i]->narrow(boxes, images[i], active);
    }
    narrowing.propagate(cone_, [&](std::size_t input, Column values) {
      active -= k.meet(boxes[tape_.variables()[input]], values, boxes.count);
    });
    return active;
  }

 private:
  struct Coordinate {
    Slot slot = 0;
    std::optional<MeanValueForm> mean_value;
  };

  ContractorPtr region_;
  const Axes* image_axes_;
  Tape tape_;
  Cone cone_;
  std::vector<Coordinate> coordinates_;
};

}  // namespace

ContractorPtr landing_contractor(const Constraint::Landing& landing, bool is_negated) {
  return std::make_shared<LandingContractor>(landing, is_negated);
}

}  // namespace pav
