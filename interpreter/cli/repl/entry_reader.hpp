// Gathers lines into entries. A complete statement may still be continued by an indented line, so
// whatever has been pasted or piped is read before any of it runs.
#pragma once

#include <deque>
#include <optional>

#include "interpreter/cli/repl/entry.hpp"
#include "interpreter/cli/repl/line_source.hpp"

namespace pav::repl {

class EntryReader {
 public:
  explicit EntryReader(LineSource& lines) : lines_(lines) {}

  // Empty at the end of the input.
  std::deque<Entry> read_batch();

 private:
  void add_line(std::string line);
  void add_to_current(const std::string& line, bool is_indented);
  void start_entry(const std::string& line, std::size_t indent);
  bool amends_previous(const std::string& line, std::size_t indent) const;
  bool is_waiting() const;
  void close_entry();

  LineSource& lines_;
  std::deque<Entry> batch_;
  std::optional<Entry> current_;
  std::optional<Entry> previous_;
  std::string gap_;  // the comments and blank lines since the last line of code
  std::size_t line_number_ = 0;
  std::size_t margin_ = 0;  // of a paste that is indented as a whole
  bool has_ended_ = false;
};

}  // namespace pav::repl
