// The REPL's commands, which start with a colon.
#pragma once

#include <span>
#include <string_view>

#include "interpreter/cli/repl/entry.hpp"

namespace pav::repl {

class Workspace;

struct Command {
  std::string_view name;
  std::string_view argument;  // in square brackets if it may be left out
  std::string_view meaning;
  bool takes_code;
  void (*run)(Workspace& workspace, const Entry& argument);  // null for `:quit`
};

std::span<const Command> commands();

// The first whose name starts with `word`, or null.
const Command* find_command(std::string_view word);

// Returns whether the session goes on.
bool run_command(Workspace& workspace, const Entry& entry);

}  // namespace pav::repl
