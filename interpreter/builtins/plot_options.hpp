// From a script's values to the options of a picture.
#pragma once

#include "interpreter/runtime/value.hpp"
#include "stdlib/pictures/plot.hpp"

namespace pav {

// Of one option, or a tuple of them.
PlotOptions as_plot_options(const Value& value);

// The label that each set carries, or "".
std::vector<std::string> labels_of(const Value& sets);

}  // namespace pav
