// The shapes of vectors and matrices, and the errors that name them.
#pragma once

#include <optional>

#include "interpreter/runtime/value.hpp"
#include "interpreter/syntax/tree.hpp"

namespace pav {

struct Extent {
  int rank = 0;  // 0 for a scalar, 1 for a vector and 2 for a matrix
  std::size_t rows = 0;
  std::size_t columns = 0;

  bool operator==(const Extent&) const = default;
};

// Each throws an `Error` unless the extents fit. A value that has none fits nothing.
void check_extents(Operator op, Extent left, Extent right);
void check_dot(std::optional<Extent> left, std::optional<Extent> right);
void check_vector(std::optional<Extent> extent);
void check_square(std::optional<Extent> extent);
void check_row_length(std::size_t of_first, std::size_t position, std::size_t length);
[[noreturn]] void refuse_as_rows(std::optional<Extent> extent);

}  // namespace pav
