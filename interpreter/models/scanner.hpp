#pragma once

#include <set>

#include "interpreter/models/lexical.hpp"

namespace pav::models {

// Cuts a text into words and symbols, without knowing its format.
class Scanner {
 public:
  static constexpr std::size_t kDigitsOfADouble = 16;

  // Minibex writes the bits of a double after a '#'. Fewer than `least_digits` start a comment.
  explicit Scanner(std::string_view text, std::size_t least_digits = kDigitsOfADouble)
      : rest_(without_byte_order_mark(text)), least_digits_(least_digits) {}

  // Empty at the end.
  std::string_view next() {
    skip_blanks();
    std::size_t length = std::max<std::size_t>(leading_word(rest_).size(), 1);
    for (const std::string_view pair : {"==", "<=", ">=", "->", "..", "**"}) {
      if (rest_.starts_with(pair)) length = 2;
    }
    const std::string_view token = rest_.substr(0, length);
    rest_.remove_prefix(token.size());
    return token;
  }

  // Whether it has passed a comment that starts so.
  bool saw_comment(std::string_view opening) const { return openings_.contains(opening); }

 private:
  bool at_bit_pattern() const {
    if (!rest_.starts_with('#')) return false;
    const std::string_view word = leading_word(rest_.substr(1));
    return word.size() >= least_digits_ && word.size() <= kDigitsOfADouble &&
           word.find_first_not_of("0123456789abcdefABCDEF") == std::string_view::npos;
  }

  void skip_blanks() {
    while (!rest_.empty() && !at_bit_pattern()) {
      const std::size_t comment = comment_length(rest_);
      const std::size_t length = std::max(space_length(rest_), comment);
      if (length == 0) return;
      if (comment > 0) openings_.insert(rest_.substr(0, rest_[0] == '/' ? 2 : 1));
      rest_.remove_prefix(std::min(length, rest_.size()));
    }
  }

  std::string_view rest_;
  std::size_t least_digits_;
  std::set<std::string_view> openings_;
};

}  // namespace pav::models
