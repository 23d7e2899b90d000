// A routine costs as much as thousands of other operations, and a box often meets the same one
// twice: in `inner` and then `outer`, or in each turn of a propagation that does not narrow it. So
// each thread remembers some results.
#pragma once

#include "stdlib/formula/routine.hpp"

namespace pav {

// As `Routine::compute`. Calls with the same `name` must have the same relatives.
void compute_or_recall(std::uint64_t name, std::span<const Routine* const> relatives,
                       std::span<const Column> operands, Columns results, std::size_t lanes);

}  // namespace pav
