// The arguments at which an elementary function is most likely to be wrong. Uniform samples miss
// them: a reduction by multiples of pi may fail at one double in a billion.
#pragma once

#include <vector>

#include "stdlib/interval/op.hpp"

namespace pav::testing {

struct Arguments {
  double x;
  double y = 0;
};

// For an elementary function, `Op::Pow` or `Op::Atan2`; any other operation gets those that they
// all share. All are finite, and some lie outside the domain.
std::vector<Arguments> hard_arguments(Op op);

}  // namespace pav::testing
