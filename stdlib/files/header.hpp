// Finding the row of a table that names some columns.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "stdlib/files/records.hpp"

namespace pav {

struct Header {
  Records row;                       // it keeps comments
  std::vector<std::string> titles;   // of all the columns
  std::vector<std::size_t> columns;  // of the names
};

// A name matches a title as it is written, or else in any case, or else without its unit. Throws
// an `Error` unless each name has just one column.
Header find_header(std::string_view text, std::span<const std::string> names);

// Whether each of those cells of the row is a number.
bool has_numbers(const Records& row, std::span<const std::size_t> columns);

}  // namespace pav
