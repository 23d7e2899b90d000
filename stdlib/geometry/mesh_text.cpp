#include "stdlib/geometry/mesh_text.hpp"

#include <fmt/core.h>

#include <charconv>

#include "stdlib/base/error.hpp"
#include "stdlib/base/memory.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/base/text_file.hpp"
#include "stdlib/geometry/walls.hpp"
#include "stdlib/interval/decimal.hpp"

namespace pav::geometry {
namespace {

bool is_blank(char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }

std::string_view without_plus(std::string_view numeral) {
  return numeral.starts_with('+') && !numeral.starts_with("+-") ? numeral.substr(1) : numeral;
}

// A double is an integer over a power of two, so as a decimal it is an integer or its last digit
// is 5. That spares most numerals the exact test.
bool is_exactly(std::string_view numeral, double nearest) {
  const std::string_view digits = numeral.substr(0, numeral.find_first_of("eE"));
  const std::size_t last = digits.find_last_of("123456789");
  if (last == std::string_view::npos) return true;
  if (digits[last] != '5' && nearest != std::floor(nearest)) return false;
  return enclose_numeral(numeral) == Interval::point(nearest);
}

// Only names and comments have other letters than ASCII's, so their code page need not be known.
std::string as_ascii(std::string_view bytes) {
  const bool is_wide = bytes.substr(0, 64).find('\0') != std::string_view::npos;
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  std::string text = is_wide ? decode_text(bytes, "it") : std::string(bytes);
  for (std::size_t i = 0; i < text.size(); ++i) {
    if ((text[i] & 0x80) == 0) continue;
    const bool is_no_break_space =
        text[i] == '\xA0' || (text[i] == '\xC2' && text[i + 1] == '\xA0');
    text[i] = is_no_break_space ? ' ' : '?';
  }
  return decode_text(text, "it");
}

}  // namespace

bool is_keyword(std::string_view word, std::string_view keyword) {
  return std::ranges::equal(word, keyword, [](char letter, char lower) {
    return (letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter) == lower;
  });
}

bool is_coordinate(double x) { return std::abs(x) <= kLargestCoordinate; }

MeshText::MeshText(std::string_view bytes) {
  require_memory(3.0 * bytes.size(), "this mesh");
  rest_ = text_ = as_ascii(bytes);
}

void MeshText::take_line() {
  poll_abort();
  const std::size_t end = std::min(rest_.find('\n'), rest_.size());
  line_ = rest_.substr(0, end);
  line_ = line_.substr(0, line_.find('#'));
  rest_.remove_prefix(std::min(end + 1, rest_.size()));
  ++line_number_;
}

bool MeshText::next_line() {
  for (line_ = {}; !rest_.empty();) {
    take_line();
    if (has_word()) return true;
  }
  return false;
}

bool MeshText::has_word() {
  for (;; take_line()) {
    while (!line_.empty() && is_blank(line_.front())) line_.remove_prefix(1);
    if (!line_.starts_with('\\') || !std::ranges::all_of(line_.substr(1), is_blank)) break;
  }
  return !line_.empty();
}

std::string_view MeshText::word() {
  has_word();
  std::size_t length = std::ranges::find_if(line_, is_blank) - line_.begin();
  if (length > 1 && line_[length - 1] == '\\') --length;
  const std::string_view first = line_.substr(0, length);
  line_.remove_prefix(length);
  return first;
}

std::string_view MeshText::any_word() { return has_word() || next_line() ? word() : ""; }

long MeshText::integer(std::string_view word, std::string_view expected) const {
  const std::string_view digits = without_plus(word);
  long value = 0;
  const auto [end, fault] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (fault != std::errc{} || end != digits.data() + digits.size()) fail_expecting(expected, word);
  return value;
}

std::size_t MeshText::count(std::string_view word, std::string_view expected) const {
  const long value = integer(word, expected);
  if (value < 0) fail_expecting(expected, word);
  return value;
}

void MeshText::read_coordinate(std::string_view word, MeshVertex& vertex, std::size_t axis) const {
  // No format groups digits, so a comma is the decimal mark of the exporter's locale.
  std::string pointed;
  std::string_view numeral = without_plus(word);
  if (const std::size_t comma = numeral.find(',');
      comma != std::string_view::npos && comma + 1 < numeral.size()) {
    (pointed = numeral)[comma] = '.';
    numeral = pointed;
  }
  double& x = vertex.at[axis];
  const auto [end, fault] = std::from_chars(numeral.data(), numeral.data() + numeral.size(), x);
  if (fault == std::errc::invalid_argument || end != numeral.data() + numeral.size())
    fail_expecting("a coordinate", word);
  if (fault != std::errc{}) x = enclose_numeral(numeral).value_or(Interval::empty()).lo;
  if (!is_coordinate(x)) fail_expecting("a coordinate of at most 1e75 in size", word);
  vertex.is_rounded[axis] = !is_exactly(numeral, x);
}

MeshVertex MeshText::vertex() {
  MeshVertex vertex{};
  for (std::size_t axis = 0; axis < 3; ++axis) read_coordinate(word(), vertex, axis);
  return vertex;
}

void MeshText::fail(std::string_view cause) const {
  throw Error(fmt::format("line {}: {}", std::max<std::size_t>(line_number_, 1), cause));
}

void MeshText::fail_expecting(std::string_view expected, std::string_view word) const {
  if (word.empty()) {
    fail(fmt::format("expected {}, but the {}", expected,
                     rest_.empty() ? "file ends; it may have been cut short" : "line ends"));
  }
  constexpr std::size_t kShown = 40;
  fail(fmt::format("expected {}, but found \"{}{}\"", expected, word.substr(0, kShown),
                   kShown < word.size() ? "..." : ""));
}

}  // namespace pav::geometry
