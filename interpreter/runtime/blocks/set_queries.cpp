// Tests of a box that varies against a subpaving that does not.
#include "interpreter/runtime/blocks/builder.hpp"
#include "stdlib/algebra/block_queries.hpp"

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

Piece Builder::query(const Operand& box, const Operand& set, Keep keep) {
  const Piece piece = as_piece(box);
  const Subpaving boxes = as_subpaving(*set.get<Value>());
  piece.axes->positions_in(*boxes.axes());  // refuses other axes
  const Value function = function_of(ContractorPtr(std::make_shared<SetQuery>(boxes, keep)));
  return as_piece(call_natively(*as_function(function), piece));
}

bool Builder::is_subpaving(const Operand& operand) {
  const auto* set = operand.is<Value>() ? operand.get<Value>()->get<SetPtr>() : nullptr;
  return set != nullptr && (*set)->boxes().size() > 1;
}

}  // namespace pav::blocks
