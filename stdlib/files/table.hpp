// Measurements, as spreadsheets save them.
#pragma once

#include <span>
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

// The columns that the header calls `names`, in that order. The others may hold anything.
Table read_columns(const std::string& path, std::span<const std::string> names);
Table parse_columns(std::string_view bytes, std::span<const std::string> names);

// Writes each number rounded, under `header` unless that is empty. The extension chooses the
// separator. Throws an `Error` that names the file, also for a number that is not one value.
void save_table(const std::string& path, std::span<const std::string> header, const Table& table);

}  // namespace pav
