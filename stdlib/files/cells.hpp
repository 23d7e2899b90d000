// What the readers and writers of tables share.
#pragma once

#include "stdlib/files/numerals.hpp"
#include "stdlib/files/table.hpp"

namespace pav {

// A separator that can also be part of a number comes after those that cannot.
inline constexpr std::string_view kSeparators = ";\t|, ";

// A name as a cell of a header, and back.
std::string header_cell(const std::string& name);
std::string name_in(std::string_view cell);

bool marks_missing_value(std::string_view cell);

// Whether `cell` reads as a name rather than as a mistyped or missing number.
bool is_label(std::string_view cell);
bool is_heading(const Records& row);

// Each of these throws an `Error` with the cause.
std::string table_text(std::string_view bytes);
void require_table_memory(std::string_view text, std::size_t columns);
void check_room_for_a_row(const Table& table);
Number parse_cell(const NumeralStyle& style, const Records& rows, std::size_t column);

}  // namespace pav
