#pragma once

#include <map>

#include "stdlib/formula/formula.hpp"

namespace pav {

// The partial derivatives that are not plainly zero, valid where the formula is regular. Over a
// box with a kink, their enclosures hold the slopes on both sides of it.
std::map<Variable, Formula> gradient_of(const Formula& formula);

Formula derivative_of(const Formula& formula, Variable variable);

// That of the last operation of a formula that is not piecewise, with respect to one operand.
Formula partial_of(const Formula& node, std::size_t operand);

}  // namespace pav
