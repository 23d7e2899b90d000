// Conditions as formulas that are defined everywhere, and worth 1 where they hold and 0 elsewhere.
#pragma once

#include "stdlib/formula/constraint.hpp"

namespace pav {

// 1 where the formula is defined.
Formula domain_indicator(const Formula& formula);

enum class Regularity {
  Lipschitz,  // enough for a mean-value form: kinks are allowed
  Smooth,     // continuously differentiable
};

// If its enclosure over a box is exactly 1, all the formulas are defined and that regular there.
Formula regularity_indicator(std::span<const Formula> formulas, Regularity regularity);

}  // namespace pav
