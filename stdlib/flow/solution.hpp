// The solutions of differential equations, as formulas.
#pragma once

#include "stdlib/flow/equations.hpp"

namespace pav::flow {

// One for each state, at `time`, from `start`. They are undefined where the solution does not last.
std::vector<Formula> solution(const Equations& equations, const Formula& time,
                              std::span<const Formula> start);

// What a mapping does, if it sends the states of a system along their solution.
struct Flow {
  Equations equations;
  Formula time;
};
std::optional<Flow> as_flow(std::span<const Variable> targets, std::span<const Formula> formulas);

}  // namespace pav::flow
