#include "interpreter/runtime/blocks/pav_contractor.hpp"

#include "interpreter/runtime/blocks/block_function.hpp"
#include "stdlib/interval/rounding.hpp"

namespace pav::blocks {
namespace {

class Written final : public Callee {
 public:
  explicit Written(Value function) : function_(std::move(function)) {}
  Cost cost_on(const Axes* axes) const override {
    const BlockFunction& form = BlockFunction::of(function_, axes);
    return form.contracts() ? form.cost() : Cost::Interpreted;
  }

 private:
  Value function_;
};

class PavContractor final : public Contractor {
 public:
  explicit PavContractor(const Value& function) : function_(function) {
    needs_.callees.push_back(std::make_shared<Written>(function));
  }

  bool is_all_or_nothing(const Block& boxes) const override {
    return boxes.count >= kFewestLanes && BlockFunction::of(function_, boxes.axes).only_removes();
  }

  LaneMask contract(const Block& boxes, LaneMask active) const override {
    Scratch scratch;
    SharedWork nothing;
    return contract_sharing(boxes, active, scratch, nothing);
  }

  LaneMask contract_sharing(const Block& boxes, LaneMask active, Scratch& shared_scratch,
                            SharedWork& shared) const override {
    if (boxes.count < kFewestLanes) return one_by_one(boxes, active);
    const BlockFunction& form = BlockFunction::of(function_, boxes.axes);
    if (const Contractor* native = form.as_native())
      return native->contract_sharing(boxes, active, shared_scratch, shared);
    Scratch scratch;
    const auto [unfinished, parts] = form.run(scratch, boxes, active);
    if (!form.contracts() || unfinished == active) return one_by_one(boxes, active);
    LaneMask kept = one_by_one(boxes, unfinished);
    for (const auto& [results, present] : parts[0]) {
      kept |= present;
      if (results.columns.data == boxes.columns.data) continue;
      for (const Variable axis : boxes.axes->variables()) {
        kept -= present & kernels().meet(results[axis], boxes[axis], boxes.count);
        kernels().copy_where(boxes[axis], results[axis], present, boxes.count);
      }
    }
    return kept;
  }

 private:
  LaneMask one_by_one(const Block& boxes, LaneMask active) const {
    if (active.none()) return active;
    const RoundToNearest nearest;
    for (const std::size_t lane : active) {
      const Value result = call(function_, boxes.box(lane));
      if (!is_set(result))
        throw Error("a contractor must return a BOX, but this one returned " +
                    describe_type(result));
      const std::optional<Box> kept = as_box(result);
      if (!kept || !narrow_to(boxes, lane, reordered(*kept, boxes.axes))) active.remove(lane);
    }
    return active;
  }

  static bool narrow_to(const Block& boxes, std::size_t lane, const Box& kept) {
    for (std::size_t axis = 0; axis < kept.sides.size(); ++axis) {
      const Interval side = intersect(boxes[axis].get(lane), kept.sides[axis]);
      if (side.is_empty()) return false;
      boxes[axis].set(lane, side);
    }
    return true;
  }

  Value function_;
};

}  // namespace

ContractorPtr pav_contractor(const Value& function) {
  return std::make_shared<PavContractor>(function);
}

}  // namespace pav::blocks
