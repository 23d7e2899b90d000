// Small interval matrices. All products are enclosures, and need a `RoundUpward` scope.
#pragma once

#include <boost/container/small_vector.hpp>
#include <span>

#include "stdlib/interval/interval.hpp"

namespace pav {

// Long enough for a matrix in three dimensions, so that a curve in space allocates nothing.
// NOLINTNEXTLINE(bugprone-exception-escape): moving a small_vector allocates nothing.
class IntervalVector : public boost::container::small_vector<Interval, 9> {
 public:
  using small_vector::small_vector;
  operator std::span<Interval>() { return {data(), size()}; }
  operator std::span<const Interval>() const { return {data(), size()}; }
};

// NOLINTNEXTLINE(bugprone-exception-escape): moving a small_vector allocates nothing.
class IntervalMatrix {
 public:
  IntervalMatrix(std::size_t rows, std::size_t columns)
      : columns_(columns), elements_(rows * columns) {}
  IntervalMatrix(std::span<const Interval> elements, std::size_t columns)
      : columns_(columns), elements_(elements.begin(), elements.end()) {}

  std::size_t rows() const { return elements_.size() / columns_; }
  std::size_t columns() const { return columns_; }
  Interval& operator()(std::size_t row, std::size_t column) {
    return elements_[row * columns_ + column];
  }
  Interval operator()(std::size_t row, std::size_t column) const {
    return elements_[row * columns_ + column];
  }
  std::span<const Interval> row(std::size_t index) const {
    return elements().subspan(index * columns_, columns_);
  }
  std::span<const Interval> elements() const { return elements_; }

 private:
  std::size_t columns_;
  IntervalVector elements_;
};

IntervalMatrix operator*(const IntervalMatrix& a, const IntervalMatrix& b);

// matrix * vector + offset; with no offset, the product alone.
IntervalVector affine(const IntervalMatrix& matrix, std::span<const Interval> vector,
                      std::span<const Interval> offset = {});

// Narrows `vector` to the points that `affine` can send into `target`, one row at a time, and
// returns whether any are left.
bool narrow_by_rows(const IntervalMatrix& matrix, std::span<Interval> vector,
                    std::span<const Interval> offset, std::span<const Interval> target);

}  // namespace pav
