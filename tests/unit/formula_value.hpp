// The value of a formula at a point, in MPFR. Its constants must be doubles.
#pragma once

#include <map>

#include "stdlib/formula/formula.hpp"
#include "tests/unit/exact.hpp"

namespace pav::testing {

// NaN where it is undefined, or too large even for MPFR.
inline double value_at(const Formula& formula, const std::map<Variable, double>& point,
                       int bits = 4000) {
  std::map<const void*, BigFloat> values;
  for (const Formula& node : nodes_of({&formula, 1})) {
    const double leaf = node.is_variable()   ? point.at(node.variable())
                        : node.is_constant() ? node.constant().lo()
                                             : 0;
    BigFloat& value = values.try_emplace(node.identity(), leaf, bits).first->second;
    if (node.operands().empty()) continue;
    compute_exactly(node.op(), value.get(), values.at(node.operands().front().identity()).get(),
                    values.at(node.operands().back().identity()).get(), MPFR_RNDN);
    if (mpfr_inf_p(value.get())) mpfr_set_nan(value.get());
  }
  return values.at(formula.identity()).to_double(MPFR_RNDN);
}

}  // namespace pav::testing
