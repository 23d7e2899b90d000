// `x * log x` and `sin x / x` are bounded near 0, although a step in each is not.
#pragma once

#include <functional>
#include <optional>

#include "stdlib/formula/formula.hpp"

namespace pav {

// True only if two subformulas have the same value everywhere.
using SameValue = std::function<bool(const Formula&, const Formula&)>;

// For a product or quotient in which a vanishing factor makes up for a pole or a logarithm:
// formulas that stay bounded there, and whose enclosures, unless empty, hold its values. They are
// good for nothing else.
std::vector<Formula> bounds_at_singular_points(const Formula& node, const SameValue& is_same);

}  // namespace pav
