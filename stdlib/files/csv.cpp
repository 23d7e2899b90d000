#include <fmt/core.h>

#include <charconv>

#include "stdlib/base/limits.hpp"
#include "stdlib/base/memory.hpp"
#include "stdlib/base/text_file.hpp"
#include "stdlib/files/cells.hpp"
#include "stdlib/files/formats.hpp"
#include "stdlib/files/numerals.hpp"
#include "stdlib/files/text.hpp"
#include "stdlib/files/validate.hpp"
#include "stdlib/subpaving/parallelepiped.hpp"

namespace pav {
namespace {

// An empty part fits any header.
const Axes* common_axes(const Paving& paving) {
  const Axes* axes = Axes::none();
  bool has_boxes = false;
  for (const Subpaving& part : paving.parts) {
    if (!has_boxes && (!part.empty() || axes == Axes::none())) axes = part.axes();
    if (part.empty()) continue;
    has_boxes = true;
    try {
      reordered(Subpaving(part.axes()), axes);
    } catch (const Error& error) {
      throw Error(
          fmt::format("a CSV has one header for all parts, but {}; save as .pvg, .json or "
                      ".npz",
                      error.what()));
    }
  }
  return axes;
}

void write_rows(const Subpaving& part, const Axes& axes, const std::string& prefix,
                const ByteSink& sink) {
  std::vector<std::size_t> columns = axes.positions_in(*part.axes());
  while (columns.size() < axes.column_count()) columns.push_back(columns.size());
  std::string row;
  part.for_each([&](std::span<const Interval> sides) {
    row = prefix;
    for (const std::size_t column : columns) {
      append_double(row, sides[column].lo);
      row += ',';
      append_double(row, sides[column].hi);
      row += ',';
    }
    row.back() = '\n';
    sink(row);
  });
}

// `nan`, as other programs write it again.
bool is_missing(std::string_view cell) {
  return cell == "nan" || cell == "NaN" || cell == "NA" || cell == "#N/A";
}

bool is_header(const Records& row) {
  const auto& cells = row.cells();
  if (cells.size() == 1) return cells[0] == "part" && trimmed(row.row_text()).size() <= 6;
  return std::ranges::any_of(cells, [](auto cell) { return cell.ends_with("_lo"); }) &&
         std::ranges::any_of(cells, [](auto cell) { return cell.ends_with("_hi"); });
}

Records find_header(std::string_view text) {
  constexpr int kMostTitleRows = 20;
  for (const char separator : {declared_separator(text).value_or(','), ';', '\t', '|'}) {
    Records rows(text, separator);
    for (int i = 0; i <= kMostTitleRows && rows.next(); ++i) {
      if (is_header(rows)) return rows;
    }
  }
  throw Error("it has no header such as x_lo,x_hi,y_lo,y_hi; `table` reads other CSV files");
}

const Axes* axes_named(const std::vector<std::string>& names) {
  std::size_t n = names.size();
  if (n > 0 && names.back() == "manifold.crossed") {
    for (n = 0; Parallelepiped::column_count(n) < names.size();) ++n;
  }
  check_dimension(n);
  std::vector<Variable> variables;
  while (variables.size() < n) variables.push_back(checked_variable(names[variables.size()], {}));
  const Axes* axes = Axes::of(variables, n == names.size() ? Shape::Box : Shape::Parallelepiped);
  for (std::size_t i = n; i < axes->column_count(); ++i) {
    if (i == names.size() || names[i] != column_name(*axes, i)) {
      throw Error(fmt::format("the column {}_lo is missing", column_name(*axes, i)));
    }
  }
  return axes;
}

const Axes* read_header(const Records& header, std::size_t first) {
  const auto& cells = header.cells();
  std::vector<std::string> names;
  for (std::size_t i = first; i < cells.size(); i += 2) {
    std::string name = name_in(cells[i]);
    if (!name.ends_with("_lo")) {
      throw header.failure(i, excerpt(name) + " should be a lower bound, such as x_lo");
    }
    name.resize(name.size() - 3);
    if (i + 1 == cells.size() || name_in(cells[i + 1]) != name + "_hi") {
      throw header.failure(i + 1, "the header should have " + excerpt(name + "_hi") + " here");
    }
    names.push_back(std::move(name));
  }
  try {
    return axes_named(names);
  } catch (const Error& error) {
    throw header.failure(error.what());
  }
}

class CsvReader {
 public:
  explicit CsvReader(std::string_view text)
      : rows_(find_header(text)),
        header_(rows_),
        part_column_(rows_.cells()[0].empty() ? 1 : 0),
        first_(part_column_ + (rows_.cells()[part_column_] == "part" ? 1 : 0)),
        axes_(read_header(rows_, first_)),
        sides_(axes_->column_count()),
        builder_(axes_) {
    paving_.is_tuple = first_ > part_column_;
    if (!paving_.is_tuple) paving_.parts.emplace_back(axes_);
  }

  Paving read() && {
    while (rows_.next()) {
      if (paving_.is_tuple) select_part();
      if (!marks_empty_part()) read_box();
    }
    close_run();
    return std::move(paving_);
  }

 private:
  // Only a spreadsheet's spellings need the survey of the whole file.
  double number(std::size_t column) {
    const auto parse = [](std::string_view text, double& value) {
      const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
      return error == std::errc{} && end == text.data() + text.size();
    };
    double value = 0;
    if (rows_.separator() == ',' && !style_ && parse(rows_.cells()[column], value)) return value;
    if (!style_) style_.emplace(header_);
    if (parse(style_->plain(rows_, column), value)) return value;
    throw rows_.failure(column, excerpt(rows_.cells()[column]) + " is beyond the range of doubles");
  }

  // A spreadsheet may have sorted the rows, so a part can come in several runs.
  void select_part() {
    if (rows_.cells().size() < first_) throw rows_.failure("this row has no part");
    const double part = number(part_column_);
    if (!(part >= 1 && part <= kMaxTupleLength && part == std::floor(part))) {
      throw rows_.failure(part_column_,
                          fmt::format("a part is a whole number from 1 to {}", kMaxTupleLength));
    }
    const auto index = static_cast<std::size_t>(part) - 1;
    if (index != part_) close_run();
    part_ = index;
    if (index >= paving_.parts.capacity()) check_part_count(part);
    if (index >= paving_.parts.size()) paving_.parts.resize(index + 1, Subpaving(axes_));
  }

  void close_run() {
    if (builder_.size() == 0) return;
    paving_.parts[part_].append(std::move(builder_).finish());
    builder_ = SubpavingBuilder(axes_);
  }

  bool marks_empty_part() const {
    const auto& cells = rows_.cells();
    if (!paving_.is_tuple || builder_.size() > 0 || !paving_.parts[part_].empty()) return false;
    if (cells.size() != first_ && cells.size() != header_.cells().size()) return false;
    // Blank cells are what other programs make of NaN, but a lone cell is a row cut short.
    if (cells.size() == first_) {
      return sides_.empty() || rows_.row_text().ends_with(rows_.separator());
    }
    return std::all_of(cells.begin() + first_, cells.end(), is_missing);
  }

  void read_box() {
    if (rows_.cells().size() != header_.cells().size()) {
      throw rows_.failure(fmt::format("the header has {} cells, but this row has {}",
                                      header_.cells().size(), rows_.cells().size()));
    }
    if (sides_.empty()) throw rows_.failure("a box has no axes");
    for (std::size_t i = 0; i < sides_.size(); ++i) {
      sides_[i] = {number(first_ + 2 * i), number(first_ + 2 * i + 1)};
    }
    try {
      check_box(*axes_, sides_);
    } catch (const Error& error) {
      throw rows_.failure(error.what());
    }
    builder_.add(sides_);
  }

  Records rows_;
  const Records header_;
  const std::size_t part_column_;  // R and pandas put row names first, under a blank header
  const std::size_t first_;        // the column of the first bound
  const Axes* const axes_;
  std::optional<NumeralStyle> style_;
  std::vector<Interval> sides_;
  SubpavingBuilder builder_;
  std::size_t part_ = 0;
  Paving paving_;
};

}  // namespace

void write_csv(const Paving& paving, const ByteSink& sink) {
  const Axes& axes = *common_axes(paving);
  std::string header = paving.is_tuple ? "part" : "";
  for (std::size_t i = 0; i < axes.column_count(); ++i) {
    if (!header.empty()) header += ',';
    const std::string name = column_name(axes, i);
    header += header_cell(name + "_lo") + ',' + header_cell(name + "_hi");
  }
  sink(header + '\n');
  for (std::size_t i = 0; i < paving.parts.size(); ++i) {
    if (paving.parts[i].empty()) continue;
    write_rows(paving.parts[i], axes, paving.is_tuple ? fmt::format("{},", i + 1) : "", sink);
  }
  // A gap in the numbers shows any other empty part.
  if (paving.is_tuple && !paving.parts.empty() && paving.parts.back().empty()) {
    std::string row = std::to_string(paving.parts.size());
    for (std::size_t i = 0; i < axes.column_count(); ++i) row += ",nan,nan";
    sink(row + '\n');
  }
}

Paving read_csv(std::string_view bytes) {
  require_memory(bytes.size(), "the text");
  const std::string text = decode_text(bytes, "it");
  if (text == "\n") return {{Subpaving()}, false};
  Paving paving = CsvReader(text).read();
  // A cut within the last numeral leaves another numeral. Some spreadsheets omit the last line
  // end, but they also change the encoding or the other line ends.
  paving.may_be_cut_short = text == bytes && text.find_last_of("0123456789.") == text.size() - 1;
  return paving;
}

}  // namespace pav
