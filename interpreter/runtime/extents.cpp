#include "interpreter/runtime/extents.hpp"

#include <fmt/core.h>

namespace pav {
namespace {

std::string extent_text(std::optional<Extent> extent) {
  if (!extent) return "a value that is no vector or matrix of numbers or formulas";
  if (extent->rank == 0) return "a scalar";
  if (extent->rank == 1) return fmt::format("a vector of {}", extent->rows);
  return fmt::format("a {} by {} matrix", extent->rows, extent->columns);
}

// Empty if they fit.
std::string_view misfit(Operator op, Extent left, Extent right) {
  if (op == Operator::Divide) return right.rank == 0 ? "" : "only a scalar can divide";
  if (op != Operator::Multiply) return left == right ? "" : "the shapes must be the same";
  if (left.rank == 0 || right.rank == 0) return "";
  if (left.rank == 1 && right.rank == 1) return "their scalar product is `dot(u, v)`";
  return (left.rank == 1 ? left.rows : left.columns) == right.rows
             ? ""
             : "the rows on the left must be as long as the columns on the right";
}

}  // namespace

void check_extents(Operator op, Extent left, Extent right) {
  if (const std::string_view reason = misfit(op, left, right); !reason.empty()) {
    throw Error(fmt::format("`{}` cannot take {} and {}; {}", symbol_of(op), extent_text(left),
                            extent_text(right), reason));
  }
}

void check_dot(std::optional<Extent> left, std::optional<Extent> right) {
  if (left && left->rank == 1 && left == right) return;
  throw WrongType(fmt::format("expects two vectors of one length, but got {} and {}",
                              extent_text(left), extent_text(right)));
}

void check_vector(std::optional<Extent> extent) {
  if (!extent || extent->rank != 1)
    throw WrongType("expects a vector, but got " + extent_text(extent));
}

void check_square(std::optional<Extent> extent) {
  constexpr std::size_t kMostRows = 16;  // each row more doubles the work
  if (!extent || extent->rank != 2 || extent->rows != extent->columns)
    throw WrongType("expects a square matrix, but got " + extent_text(extent));
  if (extent->rows > kMostRows) {
    throw WrongType(
        fmt::format("takes at most {} rows, but got {}", kMostRows, extent_text(extent)));
  }
}

void check_row_length(std::size_t of_first, std::size_t position, std::size_t length) {
  if (length == of_first) return;
  throw WrongType(
      fmt::format("expects rows of one length, but the first has {} item{} and row {} has {}",
                  of_first, of_first == 1 ? "" : "s", position + 1, length));
}

void refuse_as_rows(std::optional<Extent> extent) {
  const bool is_vector = extent && extent->rank == 1;
  throw WrongType(fmt::format("expects a tuple of tuples, but got {}{}", extent_text(extent),
                              is_vector ? "; a vector serves as a row or a column as it is" : ""));
}

}  // namespace pav
