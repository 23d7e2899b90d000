#include "stdlib/files/table.hpp"

#include <fmt/core.h>

#include <array>
#include <cctype>

#include "stdlib/base/limits.hpp"
#include "stdlib/base/memory.hpp"
#include "stdlib/base/text_file.hpp"
#include "stdlib/files/numerals.hpp"
#include "stdlib/files/text.hpp"

namespace pav {
namespace {

// A separator that can also be part of a number comes after those that cannot.
constexpr std::string_view kSeparators = ";\t|, ";

bool marks_missing_value(std::string_view cell) {
  constexpr std::array<std::string_view, 8> kMarks{"na",   "n/a",  "n.a.",    "nan",
                                                   "null", "none", "missing", "–"};
  std::string lower(cell);
  for (char& letter : lower) letter = std::tolower(static_cast<unsigned char>(letter));
  return std::ranges::count(kMarks, lower) > 0;
}

// Whether `cell` reads as a name rather than as a mistyped or missing number.
bool is_label(std::string_view cell) {
  const std::size_t start = cell.find_first_not_of("([{\"'%/*_= ");
  if (start == std::string_view::npos || marks_missing_value(cell)) return false;
  const auto first = static_cast<unsigned char>(cell[start]);
  const bool has_digits = cell.find_first_of("0123456789") != std::string_view::npos;
  // In UTF-8 these two bytes lead minus signs, currency signs and the like.
  const bool is_symbol = first == 0xC2 || first == 0xE2;
  return std::isalpha(first) != 0 || (first >= 0x80 && !(is_symbol && has_digits));
}

bool is_heading(const Records& row) {
  return std::ranges::any_of(row.cells(), is_label) &&
         std::ranges::none_of(row.cells(), is_numeral);
}

bool is_all_numbers(const Records& row) {
  return std::ranges::all_of(
      row.cells(), [](std::string_view cell) { return cell.empty() || is_numeral(cell); });
}

// The separator that splits the most rows into numbers. Where none does, any number counts, so
// that the message is about the cell at fault.
char find_separator(std::string_view text) {
  constexpr std::size_t kRowsTried = 1000;
  if (const std::optional<char> declared = declared_separator(text)) return *declared;
  char best = ',';
  std::pair<std::size_t, std::size_t> best_score;
  for (const char separator : kSeparators) {
    std::pair<std::size_t, std::size_t> score;
    try {
      Records rows(text, separator);
      for (std::size_t i = 0; i < kRowsTried && rows.next(); ++i) {
        if (rows.row_text().find(separator) == std::string_view::npos) continue;
        if (separator == ' ' && rows.cells().size() == 1) continue;
        score.first += is_all_numbers(rows) ? 1 : 0;
        score.second += std::ranges::any_of(rows.cells(), is_numeral) ? 1 : 0;
      }
    } catch (const Error&) {
      // The rows so far decide; the fault is reported when the rows are read.
    }
    if (separator == ' ' && score.first == 0) continue;
    if (score <= best_score) continue;
    best_score = score;
    best = separator;
  }
  return best;
}

struct Start {
  std::optional<Records> heading;
  Records data;
};

// The data starts after the last heading that precedes a whole row of numbers. So a first row
// with a mistake in it is refused, and not skipped as a title.
Start find_start(Records rows) {
  std::optional<Records> heading;
  std::optional<Start> start;
  std::optional<Start> first_with_number;
  while (rows.next()) {
    if (is_heading(rows)) {
      heading = rows;
      start.reset();
      continue;
    }
    if (!start) start = {heading, rows};
    if (is_all_numbers(rows)) return *start;
    if (!first_with_number && std::ranges::any_of(rows.cells(), is_numeral)) {
      first_with_number = {heading, rows};
    }
  }
  if (first_with_number) return *first_with_number;
  if (start) return *start;
  throw Error("it has no row of numbers");
}

std::size_t leading_blanks(const Records& row) {
  return std::ranges::find_if_not(row.cells(), &std::string_view::empty) - row.cells().begin();
}

// Below a heading of one cell, "1,5" may be two numbers under a title or one under a name.
void refuse_one_column_in_disguise(Records rows) {
  std::optional<Records> split;
  do {
    if (!is_numeral(trimmed(rows.row_text()))) return;
    if (!split && rows.cells().size() > 1) split = rows;
  } while (rows.next());
  if (!split) return;
  throw split->failure(excerpt(split->row_text()) +
                       " is ambiguous: it may be one number or several, under a header of one "
                       "cell; name every column, or add the first line sep=; for one column");
}

struct ColumnRange {
  std::size_t first;
  std::size_t end;
  std::size_t line;  // that shows them
};

ColumnRange find_columns(const Start& start) {
  const ColumnRange of_data{leading_blanks(start.data), start.data.cells().size(),
                            start.data.line()};
  if (!start.heading) return of_data;
  const Records& heading = *start.heading;
  const ColumnRange of_heading{leading_blanks(heading), heading.cells().size(), heading.line()};
  if (of_heading.end - of_heading.first == 1) refuse_one_column_in_disguise(start.data);
  // A title names no columns, and spaces may lie within names.
  if (of_heading.end == 1 || heading.separator() == ' ') return of_data;
  if (of_heading.end - of_heading.first == 1 && of_data.end > of_heading.end) return of_data;
  return {std::min(of_data.first, of_heading.first), of_heading.end, of_heading.line};
}

Number parse_cell(const NumeralStyle& style, const Records& rows, std::size_t column) {
  const std::string numeral = style.plain(rows, column);
  if (numeral.ends_with("inf")) return numeral.starts_with('-') ? -kInfinity : kInfinity;
  if (const std::optional<Number> number = Number::parse(numeral)) return *number;
  throw rows.failure(column, excerpt(numeral) + " is not a number");
}

void check_row_length(const Records& rows, const ColumnRange& columns) {
  const std::size_t length = rows.cells().size();
  if (length == columns.end && leading_blanks(rows) >= columns.first) return;
  const std::size_t found = length - std::min(columns.first, leading_blanks(rows));
  const std::size_t wanted = columns.end - columns.first;
  const char* hint = found < wanted ? "a cell is blank or missing"
                     : rows.separator() == ','
                         ? "if commas also mark decimals, use semicolons between cells"
                         : "every row needs the same columns";
  throw rows.failure(fmt::format("the row has {} {}, but line {} has {}; {}", found,
                                 found == 1 ? "cell" : "cells", columns.line, wanted, hint));
}

}  // namespace

Table parse_table(std::string_view bytes) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw Error("it is a workbook or an archive, not text; save the sheet as CSV");
  }
  require_memory(bytes.size(), "the text");
  const std::string text = decode_text(bytes, "it");
  const Start start = find_start({text, find_separator(text)});
  const ColumnRange columns = find_columns(start);
  const NumeralStyle style(start.data);
  // The rows are copied once more, into the script's values.
  const double row_bytes = 3.0 * sizeof(Number) * (columns.end - columns.first + 1);
  const std::size_t lines = std::ranges::count(text, '\n');
  require_memory(std::min(row_bytes * lines, 2.0 * sizeof(Number) * text.size()), "the table");

  Table table;
  Records rows = start.data;
  do {
    if (table.size() == kMaxTupleLength) {
      throw Error(fmt::format("it has more than the limit of {} rows", kMaxTupleLength));
    }
    if (is_heading(rows)) throw rows.failure(excerpt(rows.row_text()) + " is not a row of numbers");
    check_row_length(rows, columns);
    std::vector<Number>& row = table.emplace_back();
    row.reserve(columns.end - columns.first);
    for (std::size_t column = columns.first; column < columns.end; ++column) {
      row.push_back(parse_cell(style, rows, column));
    }
  } while (rows.next());
  return table;
}

Table read_table(const std::string& path) {
  const std::string bytes = read_file(path, kMaxTableBytes);
  try {
    return parse_table(bytes);
  } catch (const Error& error) {
    throw Error(fmt::format("cannot read {}: {}", path, error.what()));
  }
}

}  // namespace pav
