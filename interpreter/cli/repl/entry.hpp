// One thing given to the REPL: a command, or a statement with its comments and signature.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pav::repl {

struct Entry {
  std::string text;
  std::size_t first_line = 1;
  bool amends = false;  // it is the previous entry again, with more lines

  bool is_command() const { return text.starts_with(':'); }
};

// What the parser makes of some text.
struct Outline {
  enum class State { Complete, Unfinished, Faulty };
  State state = State::Complete;
  bool is_function = false;  // it starts with a function's definition or a signature
  bool awaits_definition = false;
  std::vector<std::string> names;  // that it defines
};

Outline outline_of(const std::string& code);

std::string_view trimmed(std::string_view text);

// ":time 1 + 2" has the word "time" and the argument "1 + 2".
struct CommandLine {
  std::string word;
  std::string argument;
};
CommandLine split_command(std::string_view text);

}  // namespace pav::repl
