// The texts of `:help` and `:source`.
#pragma once

#include <string>

namespace pav::repl {

class Workspace;

std::string help_overview();

// On a name, a topic or a command. These two throw an `Error` if there is nothing to say.
std::string help_on(const Workspace& workspace, const std::string& subject);
std::string source_text(const Workspace& workspace, const std::string& name);

}  // namespace pav::repl
