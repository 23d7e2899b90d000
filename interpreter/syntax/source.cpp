#include "interpreter/syntax/source.hpp"

#include <algorithm>
#include <forward_list>
#include <mutex>
#include <string_view>

#include "interpreter/syntax/unicode.hpp"

namespace pav {
namespace {

// A longer line is shown as a window round the fault.
constexpr std::size_t kWindowCharacters = 160;
constexpr std::size_t kCharactersBeforeFault = 60;
constexpr std::string_view kEllipsis = "...";

std::size_t line_start(std::string_view text, std::size_t offset) {
  return text.substr(0, offset).rfind('\n') + 1;
}

std::size_t count_characters(std::string_view text) {
  std::size_t count = 0;
  for (; !text.empty(); ++count) text.remove_prefix(syntax::first_character(text).bytes);
  return count;
}

std::size_t skip_characters(std::string_view text, std::size_t offset, std::size_t count) {
  for (; count > 0 && offset < text.size(); --count) {
    offset += syntax::first_character(text.substr(offset)).bytes;
  }
  return offset;
}

struct Excerpt {
  std::string line;
  std::string indent;  // as wide as the line before the fault, with the same tabs
  std::size_t marked_cells = 0;
};

// The part of `line` round the bytes from `begin` to `end`.
Excerpt excerpt(std::string_view line, std::size_t begin, std::size_t end) {
  const std::size_t before = count_characters(line.substr(0, begin));
  const bool cuts_start =
      before > kCharactersBeforeFault && count_characters(line) > kWindowCharacters;
  const std::size_t first =
      cuts_start ? skip_characters(line, 0, before - kCharactersBeforeFault) : 0;
  const std::size_t last = skip_characters(line, first, kWindowCharacters);

  Excerpt result;
  if (cuts_start) result = {std::string(kEllipsis), std::string(kEllipsis.size(), ' ')};
  for (std::size_t at = first; at < last;) {
    const auto [code, bytes] = syntax::first_character(line.substr(at));
    const bool is_tab = code == '\t';
    const bool is_replaced =
        !is_tab && (syntax::is_invisible(code) || code == syntax::kInvalidCharacter);
    const std::size_t cells = is_tab || is_replaced ? 1 : syntax::display_width(code);
    result.line += is_replaced ? "�" : line.substr(at, bytes);
    if (at < begin) {
      result.indent.append(cells, is_tab ? '\t' : ' ');
    } else if (at < end) {
      result.marked_cells += cells;
    }
    at += bytes;
  }
  if (last < line.size()) result.line += kEllipsis;
  return result;
}

Excerpt excerpt(Span span) {
  const std::string_view text = span.source->text;
  const std::size_t begin = std::min<std::size_t>(span.begin, text.size());
  const std::size_t start = line_start(text, begin);
  const std::string_view line = text.substr(start, text.find('\n', begin) - start);
  return excerpt(line, begin - start, std::max<std::size_t>(span.end, begin) - start);
}

}  // namespace

const Source* keep_source(Source source) {
  static std::mutex mutex;
  static auto* const sources = new std::forward_list<Source>;
  const std::scoped_lock lock(mutex);
  return &sources->emplace_front(std::move(source));
}

LineColumn locate(Span span) {
  if (span.source == nullptr) return {1, 1};
  const std::string_view before = std::string_view(span.source->text).substr(0, span.begin);
  return {static_cast<std::size_t>(std::ranges::count(before, '\n')) + 1,
          count_characters(before.substr(line_start(before, before.size()))) + 1};
}

std::string render(const ScriptError& error, bool colour, Severity severity) {
  const auto styled = [colour](const std::string& style, const std::string& text) {
    return colour ? "\x1b[" + style + "m" + text + "\x1b[0m" : text;
  };
  const std::string label =
      severity == Severity::Error ? styled("1;31", "error:") : styled("1;35", "warning:");
  std::string result = label + " " + error.what() + "\n";
  if (error.span.source != nullptr) {
    const auto [line, column] = locate(error.span);
    const std::string place =
        error.span.source->name + ":" + std::to_string(line) + ":" + std::to_string(column) + ":";
    const Excerpt shown = excerpt(error.span);
    std::string caret(std::max<std::size_t>(shown.marked_cells, 1), '~');
    caret.front() = '^';
    result = styled("1", place) + " " + result + shown.line + "\n" + shown.indent +
             styled("1;32", caret) + "\n";
  }
  for (const std::string& note : error.notes) result += styled("1;36", "note:") + " " + note + "\n";
  return result;
}

}  // namespace pav
