// Numbers as spreadsheets spell them: with a decimal point or comma, and digits in groups.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "stdlib/files/records.hpp"

namespace pav {

// Whether `cell` is a number in either spelling.
bool is_numeral(std::string_view cell);

// The spelling of one file, as its unambiguous cells show it.
class NumeralStyle {
 public:
  NumeralStyle() = default;

  // Surveys the current row of `rows` and all that follow.
  explicit NumeralStyle(Records rows);

  // Takes one more cell into account.
  void survey(std::string_view cell, std::size_t line);
  bool shows_points() const;
  bool shows_commas() const;

  // A cell of the current row in the plain spelling: such as "-1234.5e3" or "inf". Throws an
  // `Error` with the place if it is blank, no number, or could be two different numbers.
  std::string plain(const Records& rows, std::size_t column) const;

 private:
  struct Evidence {
    std::string_view cell;  // the first that only this decimal mark can explain
    std::size_t line = 0;
    bool shows_groups = false;
  };
  std::array<Evidence, 2> evidence_;
};

}  // namespace pav
