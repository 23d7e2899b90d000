#pragma once

#include "interpreter/cli/options.hpp"

namespace pav {

// Runs or checks the file or code that the options give, and returns the exit status. Throws a
// `UsageError`, or an `Error` if the file cannot be read.
int run_script(const Options& options);

}  // namespace pav
