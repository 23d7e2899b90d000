#pragma once

#include "stdlib/formula/formula.hpp"

namespace pav {

// `base^exponent` as a script means it. Where the exponent is an integer by its form, such as an
// integer variable, or is a constant that may be one, the base may be negative. With any other
// variable exponent it may not, and `cuts_bases` is given if a box holds such a base.
Formula power(const Formula& base, const Formula& exponent, PendingWarning cuts_bases = nullptr);

}  // namespace pav
