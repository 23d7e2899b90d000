#include <fmt/core.h>

#include "stdlib/base/stop.hpp"
#include "stdlib/files/cells.hpp"
#include "stdlib/files/files.hpp"
#include "stdlib/files/output_file.hpp"
#include "stdlib/files/text.hpp"

namespace pav {
namespace {

// A result such as a volume is one value, though rounding has made it an interval.
bool is_one_value(const Number& number) {
  constexpr double kRounding = 1e-9;
  if (number.is_empty() || number.may_be_undefined()) return false;
  const Interval enclosure = number.enclosure();
  const double scale = std::max(enclosure.magnitude(), number.is_one_real() ? 1.0 : 0.0);
  return number.is_exact() || (enclosure.is_bounded() && enclosure.width() <= kRounding * scale);
}

// The shortest of the ends and the middle, which gives back any decimal of up to 15 digits.
std::string rounded_numeral(const Number& number) {
  if (number.lo() <= 0 && number.hi() >= 0) return "0";
  std::string shortest;
  append_double(shortest, number.is_exact() ? number.lo() : number.enclosure().mid());
  if (number.is_exact()) return shortest;
  for (const double end : {number.lo(), number.hi()}) {
    std::string numeral;
    append_double(numeral, end);
    if (numeral.size() < shortest.size()) shortest = numeral;
  }
  return shortest;
}

void check_table(std::span<const std::string> header, const Table& table) {
  const std::size_t width = header.empty() && !table.empty() ? table[0].size() : header.size();
  for (std::size_t row = 0; row < table.size(); ++row) {
    const std::size_t shown_row = row + (header.empty() ? 1 : 2);
    if (table[row].empty()) throw Error(fmt::format("row {} is empty", shown_row));
    if (table[row].size() != width) {
      throw Error(fmt::format("row {} has a length of {}, and row 1 of {}", shown_row,
                              table[row].size(), width));
    }
    const auto wide = std::ranges::find_if_not(table[row], is_one_value);
    if (wide == table[row].end()) continue;
    throw Error(fmt::format("row {}, column {} is {}, which is not one number{}", shown_row,
                            wide - table[row].begin() + 1, to_string(*wide),
                            wide->is_empty() ? "" : "; save its `lo` and `hi`, or its `mid`"));
  }
}

}  // namespace

void save_table(const std::string& path, std::span<const std::string> header, const Table& table) {
  const std::string extension = extension_of(path);
  const char separator = extension == ".csv" ? ',' : '\t';
  try {
    if (extension != ".csv" && extension != ".tsv" && extension != ".txt") {
      throw Error("the name of a table must end in .csv, .tsv or .txt");
    }
    check_table(header, table);
  } catch (const Error& error) {
    throw Error(fmt::format("cannot save {}: {}", path, error.what()));
  }
  replace_file(path, [&](const ByteSink& sink) {
    const auto write_row = [&](const auto& items, auto as_cell) {
      poll_abort();
      std::string line;
      for (const auto& item : items) line += as_cell(item) + separator;
      line.back() = '\n';
      sink(line);
    };
    if (!header.empty()) {
      write_row(header, [](const std::string& name) { return header_cell(printable(name)); });
    }
    for (const std::vector<Number>& row : table) write_row(row, rounded_numeral);
  });
}

}  // namespace pav
