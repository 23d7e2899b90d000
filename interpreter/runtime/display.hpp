#pragma once

#include <string>

#include "interpreter/runtime/value.hpp"

namespace pav {

// One line, as `print` writes it: a string without its quotes, and a subpaving as a summary.
std::string to_display(const Value& value);

// For the REPL: a string in quotes, and a long tuple cut short.
std::string to_summary(const Value& value);

}  // namespace pav
