#include "stdlib/operators/probing.hpp"

#include "stdlib/base/error.hpp"
#include "stdlib/contractor/blocks.hpp"
#include "stdlib/contractor/combinators.hpp"
#include "stdlib/contractor/forward_backward.hpp"
#include "stdlib/contractor/region.hpp"
#include "stdlib/contractor/witness.hpp"
#include "stdlib/operators/descent.hpp"
#include "stdlib/operators/quasi_newton.hpp"
#include "stdlib/operators/stand_in.hpp"
#include "stdlib/subpaving/fringe.hpp"
#include "stdlib/subpaving/measures.hpp"

namespace pav {
namespace {

class Probing final : public BoxOperator {
 public:
  Probing(const Formula& objective, const Constraint& constraint, const CertainSet& domain,
          const Box& bounds, Variable value)
      : descent_(objective, constraint, bounds, Descent::Faces::Avoid),
        descent_to_faces_(objective, constraint, bounds, Descent::Faces::Reach),
        quasi_newton_(objective, constraint, bounds),
        ranges_(domain.ranges()),
        witness_(constraint, ranges_),
        value_(value) {
    const Constraint is_defined =
        Constraint::member(objective, Number::spanning(Interval::entire()));
    is_admissible_ = inner_contractor(Constraint::all({is_defined, within(domain.boxes)}));
    is_feasible_ = inner_contractor(constraint, Sharpness::HullConsistency);
    objective_ = tape_.add(objective);
    needs_ = {bounds.axes->variables(), Cost::Heavy};
    needs_.include({{value}});
    yield_ = Yield::Subpaving;
  }

  void run(const Block& boxes, LaneMask active, SharedWork /*shared*/,
           std::span<Sink* const> parts) const override {
    if (in_a_hurry()) return;
    Scratch scratch;
    const Block points = copy_of(scratch, boxes);
    LaneMask single = descent_.has_equations() ? LaneMask{} : active;
    for (const Binder& binder : ranges_) {
      const Column side = points[binder.variable];
      for (const std::size_t lane : single) {
        if (!side.get(lane).is_point()) single.remove(lane);
      }
      for (const std::size_t lane : boxes.lanes())
        side.set(lane, sample_of(side.get(lane), binder));
    }
    for (const std::size_t lane : single) quasi_newton_.improve(points, lane);
    offer(points, active, parts[0]);
    if ((active -= single).none()) return;
    const Block starts = copy_of(scratch, points);
    descent_.run(points, boxes, active);
    active -= offer(points, active, parts[0]);
    if (!descent_.has_equations() || active.none()) return;
    descent_to_faces_.run(starts, boxes, active);
    offer(starts, active, parts[0]);
  }

 private:
  // Returns the lanes that were proved feasible.
  LaneMask offer(const Block& points, LaneMask active, Sink* sink) const {
    Scratch scratch;
    const Block found = copy_of(scratch, points);
    for (const Binder& range : ranges_) {
      if (range.blurs.empty()) continue;
      const Column side = found[range.variable];
      for (const std::size_t lane : active) side.set(lane, unblurred(side.get(lane), range));
    }
    LaneMask feasible = removed_by(*is_feasible_, found, active);
    feasible |= witness_.find(found, active - feasible);
    feasible = removed_by(*is_admissible_, found, feasible);
    if (feasible.none()) return feasible;
    Evaluation evaluation(scratch, tape_, found.count);
    load_inputs(evaluation, found);
    evaluation.run_all();
    kernels().copy(found[value_], evaluation[objective_], found.count);
    put(sink, found, feasible);
    return feasible;
  }

  Descent descent_;
  Descent descent_to_faces_;
  QuasiNewton quasi_newton_;
  std::vector<Binder> ranges_;
  Witness witness_;
  Variable value_;
  ContractorPtr is_admissible_;
  ContractorPtr is_feasible_;
  Tape tape_;
  Slot objective_;
};

}  // namespace

OperatorPtr probing(const Formula& objective, const Constraint& constraint, const Subpaving& domain,
                    Variable value) {
  const std::optional<Box> bounds = hull(domain);
  if (!bounds) throw Error("the domain to probe is empty");
  const auto no_search = [&] {
    Needs needs{bounds->axes->variables()};
    needs.include({{value}});
    return finding_nothing(needs.variables);
  };
  const auto check_axes = [constraint, objective, axes = bounds->axes] {
    Needs{variables_of(constraint)}.check(*axes);
    Needs{variables_of({&objective, 1})}.check(*axes);
  };
  const CertainSet certain(domain);
  if (certain.boxes.empty()) return check_axes(), no_search();
  return built_in_time(
      [=] {
        check_axes();
        return std::make_shared<Probing>(objective, constraint, certain, *hull(certain.boxes),
                                         value);
      },
      no_search);
}

}  // namespace pav
