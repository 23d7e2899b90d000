// Warnings: the run goes on, but its result may not mean what the script seems to say.
#pragma once

#include <functional>

#include "interpreter/syntax/source.hpp"

namespace pav {

// Set it while nothing runs. Until then, warnings are dropped.
void set_warning_sink(std::function<void(const ScriptError&)> sink);

// Only the first warning for each place gets through. Any thread may call it.
void warn(const ScriptError& warning);

}  // namespace pav
