// The check before running. It evaluates a script over outlines, each expression once, and refuses
// an expression that would fail whenever it was evaluated.
#pragma once

#include <functional>
#include <span>

#include "interpreter/check/outline.hpp"
#include "interpreter/check/scope.hpp"

namespace pav {

// A global that the statements being checked do not define.
struct KnownGlobal {
  Outline outline;             // from its value, if it has one
  std::string_view signature;  // of a native function
  std::size_t arity = 0;
};

// The statements must be resolved. Throws a `ScriptError` at the first fault.
void check_types(std::span<const Statement* const> statements, const Globals& globals,
                 const std::function<KnownGlobal(std::uint32_t)>& look_up);

}  // namespace pav
