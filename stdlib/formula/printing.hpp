// Formulas and constraints as a script would write them. Long ones are cut short, and an inexact
// constant shows as the shortest decimal in its enclosure, so the text is for reading only.
#pragma once

#include <string>

#include "stdlib/formula/constraint.hpp"

namespace pav {

std::string to_string(const Formula& formula);
std::string to_string(const Constraint& constraint);

}  // namespace pav
