#pragma once

#include "interpreter/models/tree.hpp"

namespace pav::models {

// Reads a Split, Consistency, Output or Time section. A later value replaces an earlier one.
void read_settings(const Node& section, ModelSettings& settings);

}  // namespace pav::models
