#pragma once

#include "stdlib/files/table.hpp"

namespace pav::testing {

// Such as "1 2/3 4/".
inline std::string text_of(const Table& table) {
  std::string text;
  for (const auto& row : table) {
    for (const Number& number : row) text += to_string(number) + ' ';
    text.back() = '/';
  }
  return text;
}

}  // namespace pav::testing
