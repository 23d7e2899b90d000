#include "stdlib/files/records.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "stdlib/base/limits.hpp"
#include "stdlib/base/stop.hpp"

namespace pav {
namespace {

constexpr std::array<std::string_view, 6> kSpaces{" ",      "\t",     "\u00A0",
                                                  "\u202F", "\u200B", "\u3000"};

// A spreadsheet's errors, such as #N/A and #DIV/0!, are cells that must not vanish as comments.
bool starts_comment(std::string_view text) {
  if (!text.starts_with('#') || text.starts_with("#N/A")) return false;
  const std::string_view word = text.substr(0, text.find_first_of(",;|\t \n"));
  const bool is_overflow = word.size() > 2 &&
                           word.find_first_not_of('#') == std::string_view::npos &&
                           text.substr(word.size(), 1).find_first_of(",;|\t") == 0;
  return !is_overflow && !word.ends_with('!') && !word.ends_with('?');
}

bool is_visible_ascii(char character) { return character > ' ' && character <= '~'; }

}  // namespace

std::string_view trimmed(std::string_view text) {
  if (text.empty() || (is_visible_ascii(text.front()) && is_visible_ascii(text.back())))
    return text;
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : kSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::optional<char> declared_separator(std::string_view text) {
  if (text.starts_with("sep=") && text.size() > 5 && text[4] != '\n' && text[5] == '\n') {
    return text[4];
  }
  return std::nullopt;
}

bool Records::next() {
  cells_.clear();
  while (cells_.empty() && !rest_.empty()) {
    poll_abort();
    line_ = next_line_++;
    const std::string_view start = rest_;
    is_comment_ = starts_comment(rest_);
    if (is_comment_ && keeps_comments_) {
      split_comment();
    } else if (is_comment_ || (line_ == 1 && declared_separator(rest_))) {
      rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size()));
    } else {
      split_row();
    }
    row_text_ = start.substr(0, start.size() - rest_.size());
    if (!rest_.empty()) rest_.remove_prefix(1);
  }
  return !cells_.empty();
}

void Records::split_row() {
  while (true) {
    if (cells_.size() == kMaxTableColumns) {
      throw failure(fmt::format("it has more than the limit of {} cells", kMaxTableColumns));
    }
    cells_.push_back(trimmed(take_cell()));
    if (rest_.empty() || rest_[0] == '\n') break;
    rest_.remove_prefix(1);
  }
  width_ = cells_.size();
  while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
}

void Records::split_comment() {
  const std::size_t end = std::min(rest_.find('\n'), rest_.size());
  const std::string_view after = rest_.substr(end);
  rest_ = rest_.substr(1, end - 1);
  try {
    split_row();
  } catch (const Error&) {
    // Prose need not close its quotes.
    cells_.clear();
  }
  rest_ = after;
}

std::size_t Records::end_of_cell(std::size_t from) const {
  const char other = separator_ == ' ' ? '\t' : separator_;
  const auto ends_cell = [&](char c) { return c == separator_ || c == '\n' || c == other; };
  return std::find_if(rest_.begin() + from, rest_.end(), ends_cell) - rest_.begin();
}

std::string_view Records::take_cell() {
  while (rest_.starts_with(' ') || (separator_ != '\t' && rest_.starts_with('\t'))) {
    rest_.remove_prefix(1);
  }
  std::size_t closing = 0;
  if (rest_.starts_with('"')) {
    closing = rest_.find('"', 1);
    while (closing < rest_.size() && rest_.substr(closing).starts_with("\"\"")) {
      closing = rest_.find('"', closing + 2);
    }
    if (closing == std::string_view::npos) throw failure("a quote is never closed");
    next_line_ += std::count(rest_.begin(), rest_.begin() + closing, '\n');
  }
  const std::string_view cell = rest_.substr(0, end_of_cell(closing));
  rest_.remove_prefix(cell.size());
  const bool is_quoted = closing > 0 && trimmed(cell.substr(closing + 1)).empty();
  return is_quoted ? cell.substr(1, closing - 1) : cell;
}

Error Records::failure(std::string_view cause) const {
  return Error(fmt::format("line {}: {}", line_, cause));
}

Error Records::failure(std::size_t column, std::string_view cause) const {
  return Error(fmt::format("line {}, column {}: {}", line_, column + 1, cause));
}

}  // namespace pav
