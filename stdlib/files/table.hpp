// Measurements, as spreadsheets save them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stdlib/interval/number.hpp"

namespace pav {

// The rows of numbers, all of one length, without any title or header.
using Table = std::vector<std::vector<Number>>;

// Throws an `Error` that names the file, the line and the cause rather than guess.
Table read_table(const std::string& path);

// The same for any bytes at all. The `Error` names no file.
Table parse_table(std::string_view bytes);

}  // namespace pav
