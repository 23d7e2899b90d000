#include "interpreter/runtime/blocks/builder.hpp"

namespace pav::blocks {

void Builder::leave(Flags lanes, std::string reason) {
  may_fail = may_fail || program.both(path, lanes) != kNoLanes;
  leave_tie(lanes, std::move(reason));
}

void Builder::leave_tie(Flags lanes, std::string reason) {
  const Flags leaving = program.both(program.both(path, finished), lanes);
  if (leaving == kNoLanes) return;
  exits.push_back({leaving, site, std::move(reason)});
  finished = program.without(finished, leaving);
}

Operand Builder::select(Flags first_lanes, const Operand& first, Flags second_lanes,
                        const Operand& second) {
  const auto flags = [&](Flags a, Flags b) {
    return a == b ? a : program.either(program.both(first_lanes, a), program.both(second_lanes, b));
  };
  const auto values = [&](Values a, Values b) {
    return program.select(first_lanes, a, second_lanes, b);
  };
  if (first.is_nothing() && second.is_nothing()) return first;
  if (first.is_set() && second.is_set())
    return select_sets(first_lanes, as_sets(first), second_lanes, as_sets(second));
  if (first.is_number() && second.is_number()) {
    const Reals a = as_reals(first), b = as_reals(second);
    Reals chosen{values(a.values, b.values), flags(a.is_measured, b.is_measured),
                 flags(a.may_be_one_real, b.may_be_one_real)};
    if (a.ends && b.ends)
      chosen.ends = {values(a.ends->first, b.ends->first), values(a.ends->second, b.ends->second)};
    return chosen;
  }
  if (first.is_truth() && second.is_truth()) {
    const Truths a = as_truths(first), b = as_truths(second);
    return Truths{flags(a.is_certain, b.is_certain), flags(a.is_possible, b.is_possible),
                  flags(a.fallback, b.fallback)};
  }
  if (first.is_tuple() && second.is_tuple() && first.items().size() == second.items().size()) {
    std::vector<Operand> items = first.items();
    const std::vector<Operand> others = second.items();
    for (std::size_t i = 0; i < items.size(); ++i)
      items[i] = select(first_lanes, items[i], second_lanes, others[i]);
    return Operand::tuple(std::move(items));
  }
  throw Unsupported{"its branches are not both numbers, truth values, sets or tuples of those"};
}

}  // namespace pav::blocks
