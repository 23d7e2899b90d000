// Runs resolved syntax trees, which must outlive every value made from them.
#pragma once

#include <optional>

#include "interpreter/runtime/value.hpp"
#include "interpreter/syntax/tree.hpp"

namespace pav {

// The value of each global definition, by its position. Set them only while no map is running.
void set_global(std::uint32_t index, Value value);
const std::optional<Value>& global_value(std::uint32_t index);

// Makes a top-level function callable, even from the statements before it.
void define_function(const Statement& statement);

// Runs a Declare, Bind or Evaluate statement, and returns the value of the last kind. Throws a
// `ScriptError` or `Aborted`.
std::optional<Value> execute(const Statement& statement);

}  // namespace pav
