#include "stdlib/manifold/matrix.hpp"

#include "stdlib/interval/upward.hpp"

namespace pav {
namespace {
bool is_zero(Interval a) { return a.lo == 0 && a.hi == 0; }
}  // namespace

IntervalMatrix operator*(const IntervalMatrix& a, const IntervalMatrix& b) {
  IntervalMatrix product(a.rows(), b.columns());
  for (std::size_t i = 0; i < a.rows(); ++i) {
    for (std::size_t k = 0; k < a.columns(); ++k) {
      if (is_zero(a(i, k))) continue;
      for (std::size_t j = 0; j < b.columns(); ++j)
        product(i, j) = upward::add_product(product(i, j), a(i, k), b(k, j));
    }
  }
  return product;
}

IntervalVector affine(const IntervalMatrix& matrix, std::span<const Interval> vector,
                      std::span<const Interval> offset) {
  IntervalVector result(matrix.rows());
  for (std::size_t i = 0; i < result.size(); ++i) {
    for (std::size_t j = 0; j < vector.size(); ++j)
      result[i] = upward::add_product(result[i], matrix(i, j), vector[j]);
    if (!offset.empty()) result[i] = upward::add(result[i], offset[i]);
  }
  return result;
}

bool narrow_by_rows(const IntervalMatrix& matrix, std::span<Interval> vector,
                    std::span<const Interval> offset, std::span<const Interval> target) {
  IntervalVector products(vector.size()), before(vector.size());
  for (std::size_t i = 0; i < target.size(); ++i) {
    Interval sum = offset[i];
    for (std::size_t j = 0; j < vector.size(); ++j) {
      before[j] = sum;
      sum = upward::add(sum, products[j] = upward::mul(matrix(i, j), vector[j]));
    }
    if (!sum.meets(target[i])) return false;
    if (target[i].contains(sum)) continue;
    Interval rest = target[i];
    for (std::size_t j = vector.size(); j-- > 0;) {
      if (!matrix(i, j).contains(0))
        vector[j] = intersect(vector[j], upward::sub(rest, before[j]) / matrix(i, j));
      if (vector[j].is_empty()) return false;
      rest = upward::sub(rest, products[j]);
    }
  }
  return true;
}

}  // namespace pav
