#include "stdlib/files/header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "stdlib/files/cells.hpp"
#include "stdlib/files/text.hpp"

namespace pav {
namespace {

constexpr std::size_t kRowsAboveTheData = 1000;

// Of a title such as "range (m)", "range[m]" or "range / m".
std::string without_unit(const std::string& title) {
  std::size_t end = title.rfind(" / ");
  if (title.ends_with(')') || title.ends_with(']')) {
    int depth = 0;
    for (end = title.size(); end-- > 0;) {
      depth += title[end] == ')' || title[end] == ']' ? 1 : 0;
      if ((title[end] == '(' || title[end] == '[') && --depth == 0) break;
    }
  }
  return std::string(trimmed(std::string_view(title).substr(0, end)));
}

// Between spaces, a unit is a word of its own. A header for MATLAB starts with `%`.
std::vector<std::string> titles_in(const Records& row) {
  std::vector<std::string> titles;
  for (std::string_view cell : row.cells()) {
    const bool is_spaced = row.separator() == ' ';
    if (titles.empty() && cell.starts_with('%') && is_spaced && cell.size() == 1) continue;
    if (titles.empty() && cell.starts_with('%') && cell.size() > 1) cell = trimmed(cell.substr(1));
    if (is_spaced && !titles.empty() && cell.find_first_of("([") == 0) {
      titles.back() += ' ' + std::string(cell);
    } else {
      titles.push_back(name_in(cell));
    }
  }
  return titles;
}

// A row, with the columns that each name matches best. Case counts for more than a unit, since `t`
// and `T` are often two things.
struct Candidate {
  Records row;
  std::vector<std::string> titles;
  std::vector<std::vector<std::size_t>> matches;

  Candidate(const Records& cells, std::span<const std::string> names)
      : row(cells), titles(titles_in(cells)) {
    std::array<std::map<std::string, std::vector<std::size_t>>, 4> columns_called;
    for (std::size_t column = 0; column < titles.size(); ++column) {
      const std::string title = folded(titles[column]);
      columns_called[0][titles[column]].push_back(column);
      columns_called[1][without_unit(titles[column])].push_back(column);
      columns_called[2][title].push_back(column);
      columns_called[3][without_unit(title)].push_back(column);
    }
    for (const std::string& name : names) {
      std::vector<std::size_t>& found = matches.emplace_back(columns_called[0][name]);
      if (found.empty()) found = columns_called[1][name];
      if (found.empty()) found = columns_called[2][folded(name)];
      if (found.empty()) found = columns_called[3][folded(name)];
    }
  }

  std::size_t missing() const {
    return std::ranges::count_if(matches, &std::vector<std::size_t>::empty);
  }

  std::vector<std::size_t> columns() const {
    std::vector<std::size_t> first(matches.size());
    std::ranges::transform(matches, first.begin(), [](const auto& found) { return found[0]; });
    return first;
  }

  // Spaces also lie within titles, so they are the last resort.
  auto merit() const {
    const bool is_spaced = row.separator() == ' ';
    return std::tuple(matches.size() - missing(), titles.size() > 1 && !is_spaced, !is_spaced,
                      std::ranges::count_if(titles, is_label));
  }
};

// The last row with all the names before their numbers start; or else the most like a header.
std::optional<Candidate> best_candidate(Records rows, std::span<const std::string> names) {
  std::optional<Candidate> best;
  rows.keep_comments();
  try {
    for (std::size_t i = 0; i < kRowsAboveTheData && rows.next(); ++i) {
      const bool is_found = best && best->missing() == 0;
      if (is_found && has_numbers(rows, best->columns())) break;
      if (std::ranges::all_of(rows.cells(), is_numeral)) continue;
      Candidate candidate(rows, names);
      const bool yields = is_found && rows.is_comment() && !best->row.is_comment();
      if (!best || (candidate.missing() == 0 && !yields) ||
          (!is_found && candidate.merit() > best->merit())) {
        best = std::move(candidate);
      }
    }
  } catch (const Error&) {
    // The rows so far decide; the fault is reported when the rows are read.
  }
  return best;
}

std::string listed_titles(std::span<const std::string> titles) {
  constexpr std::size_t kMostListed = 20;
  std::string list;
  for (const std::string& title : titles.first(std::min(kMostListed, titles.size()))) {
    if (!title.empty()) list += (list.empty() ? "" : ", ") + excerpt(title);
  }
  return titles.size() > kMostListed ? list + ", ..." : list;
}

// Between spaces, "range" would find a word of "date, max range" or of a sentence.
bool is_better(const Candidate& candidate, const Candidate& best) {
  if (candidate.row.separator() != ' ') return candidate.merit() > best.merit();
  const bool has_other_separator =
      candidate.row.row_text().find_first_of(";|,") != std::string_view::npos;
  return !has_other_separator &&
         (candidate.missing() < best.missing() || (best.missing() > 0 && best.titles.size() == 1));
}

}  // namespace

bool has_numbers(const Records& row, std::span<const std::size_t> columns) {
  return std::ranges::all_of(columns, [&](std::size_t column) {
    return column < row.cells().size() && is_numeral(row.cells()[column]);
  });
}

Header find_header(std::string_view text, std::span<const std::string> names) {
  const std::optional<char> declared = declared_separator(text);
  std::optional<Candidate> best;
  for (const char separator : declared ? std::string_view(&*declared, 1) : kSeparators) {
    std::optional<Candidate> candidate = best_candidate({text, separator}, names);
    if (candidate && (!best || is_better(*candidate, *best))) best = std::move(candidate);
  }
  if (!best || (best->missing() > 0 && std::ranges::none_of(best->titles, is_label))) {
    throw Error("it has no header that names its columns; `table` reads them by position");
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::vector<std::size_t>& found = best->matches[i];
    if (found.empty()) {
      throw Error(fmt::format("there is no column {}; line {} has {}", excerpt(names[i]),
                              best->row.line(), listed_titles(best->titles)));
    }
    if (found.size() == 1) continue;
    throw best->row.failure(fmt::format(
        "{} is ambiguous: column {} is {}, and column {} is {}", excerpt(names[i]), found[0] + 1,
        excerpt(best->titles[found[0]]), found[1] + 1, excerpt(best->titles[found[1]])));
  }
  return {best->row, best->titles, best->columns()};
}

}  // namespace pav
