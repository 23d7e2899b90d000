// Tests of a box that varies against a subpaving that does not.
#include "interpreter/runtime/blocks/builder.hpp"
#include "stdlib/algebra/block_queries.hpp"
#include "stdlib/subpaving/fringe.hpp"

namespace pav::blocks {
namespace {

// Unlike the contractors of `within`, it gives its exact answer even after a stop.
class SetQuery final : public Contractor {
 public:
  SetQuery(const Subpaving& set, Keep keep) : index_(set), keep_(keep) {
    needs_ = {set.axes()->variables(), Cost::Heavy};
  }
  LaneMask contract(const Block& boxes, LaneMask active) const override {
    narrow_block(index_, keep_, boxes, active);
    return active;
  }

 private:
  BoxIndex index_;
  Keep keep_;
};

}  // namespace

Overlap Builder::overlap(const Operand& boxes, const Subpaving& set, Keep keep) {
  fringe = joined(fringe, set.fringe());
  Sets parts = as_sets(boxes);
  if (parts.pieces.empty()) throw Unsupported{"it is set algebra on `empty`"};
  const Value query = function_of(ContractorPtr(std::make_shared<SetQuery>(set, keep)));
  for (Piece& piece : parts.pieces) {
    piece.axes->positions_in(*set.axes());  // refuses other axes
    piece = as_piece(call_natively(*as_function(query), piece));
  }
  return {occupied(parts),
          keep == Keep::Inside ? std::optional(as_piece(hull(parts))) : std::nullopt};
}

Truths Builder::point_in_set(const Operand& point, const Subpaving& set) {
  const Subpaving certain_set = CertainSet(set).boxes;
  if (certain_set.empty() || set.axes()->has_integers())
    throw Unsupported{"the set is empty, or has an integer axis"};
  Piece box{set.axes(), {}, kAllLanes};
  Flags spreads = kNoLanes;
  for (const Operand& coordinate : point.is_tuple() ? point.items() : std::vector{point}) {
    const Reals reals = as_reals(coordinate);
    box.sides.push_back(reals.values);
    spreads = program.either(spreads, program.without(reals.is_measured, reals.may_be_one_real));
  }
  if (box.sides.size() != set.axes()->dimension()) throw Unsupported{"it ends in an error"};
  const Operand around = Sets{{box}};
  const Flags certain =
      program.without(kAllLanes, overlap(around, certain_set, Keep::Outside).is_occupied);
  const Truths result{certain, overlap(around, set, Keep::Inside).is_occupied, certain};
  leave_tie(program.without(undecided(result), spreads), "doubles cannot settle this comparison");
  return result;
}

bool Builder::is_subpaving(const Operand& operand) {
  const auto* set = operand.is<Value>() ? operand.get<Value>()->get<SetPtr>() : nullptr;
  return set != nullptr && (*set)->boxes().size() > 1;
}

}  // namespace pav::blocks
