#include "stdlib/contractor/region.hpp"

#include <mutex>

#include "stdlib/algebra/box_index.hpp"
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
    finishes_in_time([&] { narrow_each(index_->get(), boxes, active); });
    return active;
  }

 private:
  // A lane changes only once its search has ended.
  void narrow_each(const BoxIndex& index, const Block& boxes, LaneMask& active) const {
    Scratch scratch;
    const std::span<Interval> query = scratch.array<Interval>(needs_.variables.size());
    for (const std::size_t lane : LaneMask(active)) {
      poll_abort();
      for (std::size_t i = 0; i < query.size(); ++i)
        query[i] = boxes[needs_.variables[i]].get(lane);
      if (!(is_negated_ ? index.hull_outside(query) : index.hull_inside(query)))
        active.remove(lane);
      for (std::size_t i = 0; i < query.size(); ++i) boxes[needs_.variables[i]].set(lane, query[i]);
    }
  }

  std::shared_ptr<const LazyIndex> index_;
  bool is_negated_;
};

}  // namespace

Constraint within(const Subpaving& certain, const Subpaving& possible) {
  Subpaving both = certain;
  both.append(possible);
  if (both.empty()) return Constraint::truth(false);
  if (both.axes()->shape() != Shape::Box)
    throw Error("`within` takes boxes; `hulls` gives those around parallelepipeds");
  auto region = std::make_shared<PavedRegion>();
  region->at_least =
      std::make_shared<LazyIndex>(certain.empty() ? Subpaving(both.axes()) : certain);
  region->at_most =
      possible.empty() ? region->at_least : std::make_shared<LazyIndex>(std::move(both));
  return Constraint::in_region(std::move(region));
}

Constraint within_as_written(const Subpaving& set, const Subpaving& possible) {
  if (!set.fringe() || set.fringe()->is_inherited) return within(set, possible);
  Subpaving at_most = set;
  at_most.append(possible);
  return within(CertainSet(set).sharp_boxes(), at_most);
}

ContractorPtr region_contractor(const Constraint::InRegion& region, bool is_negated) {
  const auto& paved = dynamic_cast<const PavedRegion&>(*region);
  return std::make_shared<RegionContractor>(is_negated ? paved.at_least : paved.at_most,
                                            is_negated);
}

}  // namespace pav
