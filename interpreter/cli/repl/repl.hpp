#pragma once

#include "interpreter/cli/options.hpp"

namespace pav::repl {

// Reads standard input to its end, and returns the exit status.
int run(const Options& options);

}  // namespace pav::repl
