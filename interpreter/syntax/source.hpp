// Source text, places in it, and errors that point at them.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

namespace pav {

struct Source {
  std::string name;  // as errors show it
  std::string text;  // UTF-8 with "\n" line ends
  bool is_library = false;
};

// Keeps a source until the process ends, so that spans can point at it freely.
const Source* keep_source(Source source);

// Byte offsets into a source.
struct Span {
  const Source* source = nullptr;
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
};

// Both count from 1; a column counts characters.
struct LineColumn {
  std::size_t line;
  std::size_t column;
};
LineColumn locate(Span span);

class ScriptError : public std::runtime_error {
 public:
  ScriptError(Span place, const std::string& message) : std::runtime_error(message), span(place) {}

  Span span;
  std::vector<std::string> notes;
};

enum class Severity { Error, Warning };

// "FILE:LINE:COLUMN: error: message", the line, a caret under the span, and then the notes.
std::string render(const ScriptError& error, bool colour = false,
                   Severity severity = Severity::Error);

}  // namespace pav
