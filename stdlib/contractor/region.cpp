#include "stdlib/contractor/region.hpp"

#include <mutex>

#include "stdlib/algebra/block_queries.hpp"
#include "stdlib/base/error.hpp"
#include "stdlib/subpaving/fringe.hpp"

namespace pav {
namespace {

// Built when first asked for, since many regions are used from one side only.
class LazyIndex {
 public:
  explicit LazyIndex(Subpaving boxes) : boxes_(std::move(boxes)) {}
  const Axes* axes() const { return boxes_.axes(); }
  const BoxIndex& get() const {
    const std::lock_guard lock(mutex_);
    if (!index_) index_.emplace(boxes_);
    return *index_;
  }

 private:
  Subpaving boxes_;
  mutable std::mutex mutex_;
  mutable std::optional<BoxIndex> index_;
};

struct PavedRegion final : Region {
  const std::vector<Variable>& variables() const override { return at_most->axes()->variables(); }
  std::shared_ptr<const LazyIndex> at_least;
  std::shared_ptr<const LazyIndex> at_most;
};

class RegionContractor final : public Contractor {
 public:
  RegionContractor(std::shared_ptr<const LazyIndex> index, bool is_negated)
      : index_(std::move(index)), is_negated_(is_negated) {
    needs_ = {index_->axes()->variables(), Cost::Heavy};
  }

  LaneMask contract(const Block& boxes, LaneMask active) const override {
    finishes_in_time([&] {
      narrow_block(index_->get(), is_negated_ ? Keep::Outside : Keep::Inside, boxes, active);
    });
    return active;
  }

 private:
  std::shared_ptr<const LazyIndex> index_;
  bool is_negated_;
};

class FigureContractor final : public Contractor {
 public:
  FigureContractor(std::shared_ptr<const Figure> figure, bool is_negated)
      : figure_(std::move(figure)), is_negated_(is_negated) {
    needs_ = {figure_->variables(), Cost::Heavy};
  }

  // Its boxes come from a landing, so their axes are the figure's, in order.
  LaneMask contract(const Block& boxes, LaneMask active) const override {
    Scratch scratch;
    const std::span<Interval> sides = scratch.array<Interval>(boxes.axes->dimension());
    LaneMask kept = active;
    for (const std::size_t lane : active) {
      if (in_a_hurry()) break;
      boxes.read(lane, sides);
      if (figure_->narrow(sides, is_negated_)) {
        boxes.write(lane, sides);
      } else {
        kept.remove(lane);
      }
    }
    return kept;
  }

 private:
  std::shared_ptr<const Figure> figure_;
  bool is_negated_;
};

// With no `at_least`, the set is known exactly.
Constraint region_between(const std::optional<Subpaving>& at_least, const Subpaving& at_most) {
  if (at_most.empty()) return Constraint::truth(false);
  if (at_most.axes()->shape() != Shape::Box)
    throw Error("`within` takes boxes; `hulls` gives those around parallelepipeds");
  auto region = std::make_shared<PavedRegion>();
  region->at_least = region->at_most = std::make_shared<LazyIndex>(at_most);
  if (at_least) {
    region->at_least =
        std::make_shared<LazyIndex>(at_least->empty() ? Subpaving(at_most.axes()) : *at_least);
  }
  return Constraint::in_region(std::move(region));
}

Subpaving both_lists(Subpaving first, const Subpaving& second) {
  first.append(second);
  return first;
}

}  // namespace

Constraint within(const Subpaving& certain, const Subpaving& possible) {
  return region_between(possible.empty() ? std::nullopt : std::optional(certain),
                        both_lists(certain, possible));
}

Constraint within_as_written(const Subpaving& set, const Subpaving& possible) {
  if (!set.fringe()) return within(set, possible);
  return region_between(CertainSet(set).boxes, both_lists(set, possible));
}

Figure::Figure(std::size_t dimension) {
  for (std::size_t k = 1; k <= dimension; ++k)
    coordinates_.push_back(Variable::declare("coordinate " + std::to_string(k)));
}

ContractorPtr region_contractor(const Constraint::InRegion& region, bool is_negated) {
  if (auto figure = std::dynamic_pointer_cast<const Figure>(region))
    return std::make_shared<FigureContractor>(std::move(figure), is_negated);
  const auto& paved = dynamic_cast<const PavedRegion&>(*region);
  return std::make_shared<RegionContractor>(is_negated ? paved.at_least : paved.at_most,
                                            is_negated);
}

}  // namespace pav
