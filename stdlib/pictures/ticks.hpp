#pragma once

#include <string>
#include <vector>

#include "stdlib/interval/interval.hpp"

namespace pav {

struct Tick {
  double value = 0;
  std::string label;
};

// Round numbers in `range`, with at most about `gaps` gaps between them.
std::vector<Tick> ticks(Interval range, double gaps, bool whole_numbers);

// With enough digits to tell `value` from a number `step` away.
std::string tick_label(double value, double step);

}  // namespace pav
