#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "interpreter/models/tree.hpp"

namespace pav::models {

// The work that a model's loops, sums, functions and matrices may expand to.
class Budget {
 public:
  static constexpr std::size_t kMaxSteps = 20'000'000;
  static constexpr std::size_t kStepsPerFormula = 4;

  void spend(const Node& place, std::size_t steps);
  void spend_on_formulas(const Node& place, std::size_t count) {
    spend(place, count * kStepsPerFormula);
  }

 private:
  std::size_t spent_ = 0;
};

// The value of an expression; a number is 1 by 1. Copies share their elements.
class Matrix {
 public:
  static constexpr std::size_t kMaxElements = 1'000'000;

  Matrix(Formula scalar) : scalar_(std::move(scalar)) {}
  Matrix(std::size_t rows, std::size_t columns, std::vector<Formula> by_row);

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  std::size_t count() const { return rows_ * columns_; }
  bool is_scalar() const { return scalar_.has_value(); }

  // Row by row. A scalar stands for every element.
  const Formula& operator[](std::size_t i) const { return scalar_ ? *scalar_ : (*elements_)[i]; }
  const Formula& at(std::size_t row, std::size_t column) const {
    return (*this)[row * columns_ + column];
  }

 private:
  std::size_t rows_ = 1;
  std::size_t columns_ = 1;
  std::optional<Formula> scalar_;
  std::shared_ptr<const std::vector<Formula>> elements_;
};

struct Size {
  std::size_t rows = 1;
  std::size_t columns = 1;

  bool operator==(const Size&) const = default;
};
inline Size size_of(const Matrix& matrix) { return {matrix.rows(), matrix.columns()}; }

// "a number" or "a 3 by 1 matrix".
std::string describe(Size size);

// Operations on matrices, paid for from a budget. Their errors point at `place`.
struct Algebra {
  const Node& place;
  Budget& budget;

  // The matrix of `element(row, column)`.
  template <class Element>
  Matrix build(Size size, Element element) const {
    reserve(size);
    if (size == Size{}) return Formula(element(0, 0));
    std::vector<Formula> elements;
    elements.reserve(size.rows * size.columns);
    for (std::size_t i = 0; i < size.rows; ++i) {
      for (std::size_t j = 0; j < size.columns; ++j) elements.push_back(element(i, j));
    }
    return {size.rows, size.columns, std::move(elements)};
  }

  const Formula& scalar(const Matrix& matrix) const;

  // `value` itself, or a number repeated to that size.
  Matrix spread(const Matrix& value, Size size) const;
  void require_spreadable(const Matrix& value, Size size) const;

  Matrix negate(const Matrix& a) const;
  Matrix transpose(const Matrix& a) const;
  Matrix combine(Op op, const Matrix& a, const Matrix& b) const;
  Formula raise(const Formula& base, const Formula& exponent) const;
  Matrix cross(const Matrix& a, const Matrix& b) const;
  Matrix trace(const Matrix& a) const;

  // One below the other.
  Matrix stack(std::span<const Matrix> blocks) const;

  void reserve(Size size) const;
};

}  // namespace pav::models
