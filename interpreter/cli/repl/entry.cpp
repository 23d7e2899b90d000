#include "interpreter/cli/repl/entry.hpp"

#include <algorithm>

#include "interpreter/check/resolver.hpp"
#include "interpreter/syntax/parser.hpp"

namespace pav::repl {

Outline outline_of(const std::string& code) {
  using enum Statement::Kind;
  const Source source{"", code};
  Outline outline;
  try {
    const std::vector<Statement> statements = parse_script(&source);
    if (statements.empty()) return outline;
    outline.is_function = statements[0].kind == Define || statements[0].kind == Signature;
    outline.awaits_definition = statements.back().kind == Signature;
    for (const Statement& statement : statements) {
      for (const Pattern* name : names_defined_by(statement)) outline.names.push_back(name->name);
    }
  } catch (const ScriptError&) {
    outline.state = is_unfinished(code) ? Outline::State::Unfinished : Outline::State::Faulty;
  }
  return outline;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\u00a0";
  while (text.starts_with(kNoBreakSpace) || text.substr(0, 1).find_first_of(" \t\n") == 0)
    text.remove_prefix(text.starts_with(kNoBreakSpace) ? kNoBreakSpace.size() : 1);
  return text.substr(0, text.find_last_not_of(" \t\n") + 1);
}

CommandLine split_command(std::string_view text) {
  const std::size_t end = std::min(text.find_first_of(" \t\n"), text.size());
  return {std::string(text.substr(1, end - 1)), std::string(trimmed(text.substr(end)))};
}

}  // namespace pav::repl
