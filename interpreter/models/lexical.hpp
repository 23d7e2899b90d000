// Words and comments, as both the recogniser and the grammar see them.
#pragma once

#include <algorithm>
#include <string_view>

#include "interpreter/syntax/unicode.hpp"

namespace pav::models {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
constexpr bool is_word_character(char c) { return is_letter(c) || is_digit(c) || c == '_'; }
constexpr bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
constexpr char lower_case(char c) { return is_letter(c) ? static_cast<char>(c | 0x20) : c; }

// The length of the space that starts `text`, or 0. Text copied from a page may hold no-break ones.
inline std::size_t space_length(std::string_view text) {
  if (text.empty()) return 0;
  if (static_cast<unsigned char>(text[0]) < 0x80) return is_space(text[0]) ? 1 : 0;
  const auto [code, bytes] = syntax::first_character(text);
  return syntax::is_blank(code) ? bytes : 0;
}

inline std::string_view leading_word(std::string_view text) {
  return text.substr(0, std::ranges::find_if_not(text, is_word_character) - text.begin());
}

// Whether `word` is among the lower-case `choices`, which spaces separate, whatever its case.
inline bool is_one_of(std::string_view word, std::string_view choices) {
  while (!choices.empty()) {
    const std::string_view choice = choices.substr(0, choices.find(' '));
    if (std::ranges::equal(word, choice, {}, lower_case)) return true;
    choices.remove_prefix(std::min(choice.size() + 1, choices.size()));
  }
  return false;
}

// The length of the comment that starts `text`: 0 if none does, `npos` if it is never closed.
inline std::size_t comment_length(std::string_view text) {
  if (text.starts_with("/*")) {
    const std::size_t close = text.find("*/", 2);
    return close == std::string_view::npos ? close : close + 2;
  }
  if (!text.starts_with("//") && !text.starts_with('#') && !text.starts_with('%')) return 0;
  return std::ranges::find_if(text, [](char c) { return c == '\n' || c == '\r'; }) - text.begin();
}

inline std::string_view without_byte_order_mark(std::string_view text) {
  return text.starts_with("\xEF\xBB\xBF") ? text.substr(3) : text;
}

inline constexpr std::string_view kConstantsWords = "constants constant";
inline constexpr std::string_view kVariablesWords = "variables variable domains";
inline constexpr std::string_view kConstraintsWords = "constraints constraint";
inline constexpr std::string_view kSplitWords = "split branch bisection";

}  // namespace pav::models
