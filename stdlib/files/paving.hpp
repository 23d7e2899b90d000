#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "stdlib/subpaving/subpaving.hpp"

namespace pav {

// What a file holds: a tuple of subpavings, or else exactly one.
struct Paving {
  std::vector<Subpaving> parts;
  bool is_tuple = true;
  bool may_be_cut_short = false;  // the file ends within what could be a longer numeral
};

// Takes the bytes of a file, a piece at a time.
using ByteSink = std::function<void(std::string_view)>;

}  // namespace pav
