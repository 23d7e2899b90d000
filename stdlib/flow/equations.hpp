// Makes a system of the equations that a script wrote.
#pragma once

#include "stdlib/flow/system.hpp"

namespace pav::flow {

// A system, and what its parameters stand for.
struct Equations {
  SystemPtr system;
  std::vector<Formula> parameters;
};

// Equations that are written alike get the same system, so that their solutions can share their
// work. Throws an `Error` if they make no system.
Equations equations_of(std::vector<Variable> states, std::vector<Formula> rates,
                       NoteGiver give_note);

}  // namespace pav::flow
