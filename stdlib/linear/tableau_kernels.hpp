// The inner loops of the simplex method. A tableau is stored by column, and `rows` is a whole
// number of vectors.
#pragma once

#include <cstddef>

namespace pav {

struct TableauKernels {
  // target += factor * source.
  void (*add_multiple)(double* target, double factor, const double* source, std::size_t rows);

  // Solves the equation of `row` for the variable of `column`, and substitutes it in the others.
  void (*pivot)(double* tableau, std::size_t rows, std::size_t columns, std::size_t row,
                std::size_t column);

  // The row whose value is furthest outside its bounds, or `rows` if all are within `tolerance`.
  std::size_t (*most_violated)(const double* values, const double* lower, const double* upper,
                               std::size_t rows, double tolerance);
};

const TableauKernels& tableau_kernels();

}  // namespace pav
