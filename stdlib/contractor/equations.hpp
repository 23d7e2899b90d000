// Finds the equations in a constraint, for the methods that treat them apart.
#pragma once

#include "stdlib/formula/normal_form.hpp"

namespace pav {

// A conjunction: each equation is zero, and the rest holds.
struct System {
  std::vector<Formula> equations;
  std::vector<Constraint> rest;
};

Constraint as_constraint(const System& system);

// An equation that has none of `unknowns` stays in the rest.
System system_of(const Constraint& constraint, std::span<const Variable> unknowns);

// The same, as a disjunction of systems: an `or` that holds equations is multiplied out, if that
// makes few enough.
std::vector<System> cases_of(const Constraint& constraint, std::span<const Variable> unknowns);

// The atoms that hold wherever the constraint does, one for each formula and range of values.
std::vector<Atom> necessary_atoms(const Constraint& constraint);

std::vector<Formula> formulas_of(std::span<const Atom> atoms,
                                 const std::optional<Formula>& one_more = std::nullopt);

std::vector<Variable> real_variables(std::span<const Variable> variables);

}  // namespace pav
