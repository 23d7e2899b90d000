// Delimited text, as spreadsheets write it.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "stdlib/base/error.hpp"

namespace pav {

// A cursor over the rows of a text. It passes over blank rows and `#` comments.
class Records {
 public:
  // A space for `separator` stands for any run of spaces and tabs.
  Records(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  // From now on a comment is a row too, without its `#`.
  void keep_comments() { keeps_comments_ = true; }
  bool is_comment() const { return is_comment_; }

  // Moves to the next row, if there is one.
  bool next();

  // Without their quotes and surrounding space, and with no blank ones at the end. A quote within
  // a cell is still doubled.
  const std::vector<std::string_view>& cells() const { return cells_; }
  std::size_t width() const { return width_; }  // with the blank cells at the end
  std::string_view row_text() const { return row_text_; }
  std::size_t line() const { return line_; }
  char separator() const { return separator_; }

  Error failure(std::string_view cause) const;
  Error failure(std::size_t column, std::string_view cause) const;

 private:
  void split_row();
  void split_comment();
  std::string_view take_cell();
  std::size_t end_of_cell(std::size_t from) const;

  std::string_view rest_;
  char separator_;
  std::vector<std::string_view> cells_;
  std::size_t width_ = 0;
  bool keeps_comments_ = false;
  bool is_comment_ = false;
  std::string_view row_text_;
  std::size_t line_ = 0;
  std::size_t next_line_ = 1;
};

// The separator that a first line such as `sep=;` gives. `Records` passes over that line.
std::optional<char> declared_separator(std::string_view text);

// Without spaces, tabs and no-break spaces at either end.
std::string_view trimmed(std::string_view text);

}  // namespace pav
