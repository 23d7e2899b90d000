// Where the REPL's lines come from.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace pav::repl {

struct Line {
  enum class Kind { Text, Interrupt, End };
  Kind kind = Kind::End;
  std::string text;  // without its line end
};

class LineSource {
 public:
  virtual ~LineSource() = default;

  // Throws an `Error` if the input is unreadable or is not text.
  virtual Line read(bool continues_statement) = 0;

  // Whether more is on its way without anyone typing: the rest of a paste or a pipe.
  virtual bool has_more() = 0;

  virtual bool is_terminal() const = 0;
};

// The words that may be completed, given the text before the word.
using Vocabulary = std::function<std::vector<std::string>(std::string_view before)>;

// Standard input as a terminal, with editing, history and completion; and as anything else.
std::unique_ptr<LineSource> open_line_editor(Vocabulary vocabulary);
std::unique_ptr<LineSource> open_pipe();

// Whether standard input has something to read, or has ended, within that time.
bool input_arrives_within(int milliseconds);

}  // namespace pav::repl
