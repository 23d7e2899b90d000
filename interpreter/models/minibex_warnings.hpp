#pragma once

#include "interpreter/models/tree.hpp"

namespace pav::models {

// The places where IBEX, and so Pav, reads a model otherwise than a person is likely to.
std::vector<ScriptError> minibex_warnings(std::span<const Node> statements);

}  // namespace pav::models
