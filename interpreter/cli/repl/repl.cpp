#include "interpreter/cli/repl/repl.hpp"

#include <unistd.h>

#include "interpreter/cli/console.hpp"
#include "interpreter/cli/repl/commands.hpp"
#include "interpreter/cli/repl/entry_reader.hpp"
#include "interpreter/cli/repl/workspace.hpp"

namespace pav::repl {
namespace {

std::vector<std::string> words_after(const Workspace& workspace, std::string_view before) {
  std::vector<std::string> words{"let", "in", "if",  "then", "else", "fn",    "for",
                                 "and", "or", "not", "var",  "int",  "import"};
  if (before.empty()) {
    for (const Command& command : commands()) words.push_back(":" + std::string(command.name));
  }
  const Session& session = workspace.session();
  for (const Names* names : {&session.user_names(), &session.globals().library}) {
    for (const auto& [name, index] : *names) words.push_back(name);
  }
  return words;
}

// Returns whether the session goes on.
bool run_batch(Workspace& workspace, std::deque<Entry> entries, bool is_terminal) {
  while (!entries.empty()) {
    std::string& text = entries.front().text;
    // What a newcomer tries first.
    if ((text == "help" || text == "quit" || text == "exit") && !workspace.find(text))
      text.insert(0, ":");
    if (entries.front().is_command()) {
      if (!run_command(workspace, entries.front())) return false;
      entries.pop_front();
    } else {
      workspace.run_next(entries);
    }
    if (workspace.take_abort()) return is_terminal;
  }
  return true;
}

}  // namespace

int run(const Options& options) {
  const bool is_terminal = isatty(STDIN_FILENO) != 0;
  // Never destroyed: it may hold a value that is too deep to release on this thread's stack.
  static Workspace& workspace = *new Workspace(options, is_terminal);
  const auto vocabulary = [](std::string_view before) { return words_after(workspace, before); };
  const std::unique_ptr<LineSource> lines =
      is_terminal ? open_line_editor(vocabulary) : open_pipe();
  if (is_terminal && !options.is_quiet)
    write_errors("Pav " PAV_VERSION ". Type :help for help, and :quit or Ctrl-D to leave.\n");

  EntryReader reader(*lines);
  std::deque<Entry> entries;
  do {
    entries = reader.read_batch();
  } while (!entries.empty() && run_batch(workspace, entries, is_terminal));
  return is_terminal ? kDone : workspace.status();
}

}  // namespace pav::repl
