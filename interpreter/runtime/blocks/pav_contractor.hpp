#pragma once

#include "interpreter/runtime/function.hpp"

namespace pav::blocks {

// Any function from a box to a box, as a contractor. Its result is cut back to its argument, so
// that it never adds a point.
ContractorPtr pav_contractor(const Value& function);

}  // namespace pav::blocks
