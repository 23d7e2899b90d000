// Vectors as tuples, and matrices as tuples of rows.
//
// The evaluator and the specialiser share this code, so that both round in the same order. Each
// supplies a `Scalars` with
//   Item                    the type of its values
//   is_tuple, is_scalar     a scalar is a number or a formula
//   items, tuple            from a tuple to a vector of items, and back
//   apply(op, a[, b])       an operation on scalars
//   is_same(a, b)           whether they are one formula
#pragma once

#include <algorithm>
#include <bit>
#include <optional>
#include <unordered_map>

#include "interpreter/runtime/extents.hpp"
#include "interpreter/runtime/operators.hpp"
#include "stdlib/base/stop.hpp"

namespace pav {

template <class Scalars>
class Matrices {
 public:
  using Item = typename Scalars::Item;
  using Vector = std::vector<Item>;
  using Rows = std::vector<Vector>;

  explicit Matrices(Scalars scalars = {}) : scalars_(scalars) {}

  // Nothing unless it is a scalar, or a tuple of scalars or of vectors. Throws an `Error` if rows
  // differ in length.
  std::optional<Extent> extent_of(const Item& item) const {
    if (scalars_.is_scalar(item)) return Extent{};
    if (!scalars_.is_tuple(item)) return std::nullopt;
    const Vector& items = scalars_.items(item);
    if (is_vector(item)) return Extent{1, items.size()};
    if (items.empty() || !std::ranges::all_of(items, [&](auto& row) { return is_vector(row); }))
      return std::nullopt;
    return Extent{2, items.size(), common_length(items)};
  }

  // `+`, `-`, `*` or `/`. Nothing unless both have extents; throws an `Error` if those do not fit.
  std::optional<Item> combine(Operator op, const Item& a, const Item& b) const {
    const std::optional<Extent> left = extent_of(a), right = extent_of(b);
    if (!left || !right) return std::nullopt;
    check_extents(op, *left, *right);
    if (op == Operator::Multiply && left->rank > 0 && right->rank > 0)
      return product(a, left->rank, b, right->rank);
    return item_by_item(*arithmetic_of(op), a, b);
  }

  Item negation(const Item& a) const {
    if (!scalars_.is_tuple(a)) return scalars_.apply(Op::Neg, a);
    return each(scalars_.items(a), [&](const Item& item) { return negation(item); });
  }

  // These throw an `Error` for an argument of the wrong extent.
  Item dot(const Item& a, const Item& b) const {
    check_dot(extent_of(a), extent_of(b));
    return inner_product(scalars_.items(a), scalars_.items(b));
  }

  Item norm(const Item& vector) const {
    if (scalars_.is_scalar(vector)) return scalars_.apply(Op::Abs, vector);
    check_vector(extent_of(vector));
    const Vector& items = scalars_.items(vector);
    return scalars_.apply(Op::Sqrt, inner_product(items, items, true));
  }

  // The rows may hold anything.
  Item transpose(const Item& rows) const {
    const auto is_tuple = [&](const Item& row) { return scalars_.is_tuple(row); };
    if (!is_tuple(rows) || !std::ranges::all_of(scalars_.items(rows), is_tuple))
      refuse_as_rows(extent_of(rows));
    return each(columns_of(rows), [&](const Vector& column) { return scalars_.tuple(column); });
  }

  Item determinant(const Item& matrix) const { return leading_minors(square(matrix)).back(); }

  // All are positive just where x' A x is positive for every x but 0. That form sees only the
  // symmetric part of A, and Sylvester's criterion is true only of a symmetric matrix.
  Vector minors_of_symmetric_part(const Item& matrix) const {
    Rows rows = square(matrix);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        if (scalars_.is_same(rows[i][j], rows[j][i])) continue;
        const Item sum = scalars_.apply(Op::Add, rows[j][i], rows[i][j]);
        rows[i][j] = rows[j][i] = scalars_.apply(Op::Mul, Value(Number(0.5)), sum);
      }
    }
    return leading_minors(rows);
  }

 private:
  bool is_vector(const Item& item) const {
    if (!scalars_.is_tuple(item)) return false;
    const Vector& items = scalars_.items(item);
    return !items.empty() &&
           std::ranges::all_of(items, [&](const Item& part) { return scalars_.is_scalar(part); });
  }

  std::size_t common_length(const Vector& rows) const {
    const std::size_t length = rows.empty() ? 0 : scalars_.items(rows[0]).size();
    for (std::size_t i = 1; i < rows.size(); ++i)
      check_row_length(length, i, scalars_.items(rows[i]).size());
    return length;
  }

  template <class Source, class Make>
  Item each(const std::vector<Source>& sources, Make make) const {
    Vector results;
    results.reserve(sources.size());
    for (const Source& source : sources) poll_abort(), results.push_back(make(source));
    return scalars_.tuple(std::move(results));
  }

  Rows columns_of(const Item& matrix) const {
    const Vector& rows = scalars_.items(matrix);
    Rows columns(common_length(rows));
    for (const Item& row : rows) {
      poll_abort();
      auto column = columns.begin();
      for (const Item& item : scalars_.items(row)) (column++)->push_back(item);
    }
    return columns;
  }

  Rows square(const Item& matrix) const {
    check_square(extent_of(matrix));
    Rows rows;
    for (const Item& row : scalars_.items(matrix)) rows.push_back(scalars_.items(row));
    return rows;
  }

  // A scalar goes with each item of the other side.
  Item item_by_item(Op op, const Item& a, const Item& b) const {
    if (!scalars_.is_tuple(b)) {
      if (!scalars_.is_tuple(a)) return scalars_.apply(op, a, b);
      return each(scalars_.items(a), [&](const Item& item) { return item_by_item(op, item, b); });
    }
    const Vector& right = scalars_.items(b);
    if (!scalars_.is_tuple(a))
      return each(right, [&](const Item& item) { return item_by_item(op, a, item); });
    auto other = right.begin();
    return each(scalars_.items(a),
                [&](const Item& item) { return item_by_item(op, item, *other++); });
  }

  // A square has a sharper enclosure than a product.
  Item times(const Item& a, const Item& b, bool is_square = false) const {
    return is_square || scalars_.is_same(a, b) ? scalars_.apply(Op::Sqr, a)
                                               : scalars_.apply(Op::Mul, a, b);
  }

  Item inner_product(const Vector& a, const Vector& b, bool is_square = false) const {
    Item sum = times(a[0], b[0], is_square);
    for (std::size_t i = 1; i < a.size(); ++i)
      sum = scalars_.apply(Op::Add, sum, times(a[i], b[i], is_square));
    return sum;
  }

  // A vector is a row on the left, and a column on the right.
  Item product(const Item& a, int left_rank, const Item& b, int right_rank) const {
    const Rows columns = right_rank == 1 ? Rows{scalars_.items(b)} : columns_of(b);
    const auto row_times = [&](const Item& row) {
      const Vector& items = scalars_.items(row);
      if (right_rank == 1) return inner_product(items, columns[0]);
      return each(columns, [&](const Vector& column) { return inner_product(items, column); });
    };
    return left_rank == 1 ? row_times(a) : each(scalars_.items(a), row_times);
  }

  // By expansion, which has no division and so is defined wherever the entries are.
  Vector leading_minors(const Rows& rows) const {
    std::unordered_map<unsigned, Item> known;
    Vector minors;
    for (std::size_t size = 1; size <= rows.size(); ++size)
      minors.push_back(minor_on((1U << size) - 1, rows, known));
    return minors;
  }

  // That of some columns, given as bits, and of as many of the first rows.
  Item minor_on(unsigned columns, const Rows& rows,
                std::unordered_map<unsigned, Item>& known) const {
    const Vector& row = rows[std::popcount(columns) - 1];
    if (std::has_single_bit(columns)) return row[std::countr_zero(columns)];
    if (const auto found = known.find(columns); found != known.end()) return found->second;
    poll_abort();
    std::optional<Item> sum;
    bool is_added = true;
    for (std::size_t j = row.size(); j-- > 0;) {
      if ((columns >> j & 1) == 0) continue;
      const Item term = times(minor_on(columns ^ (1U << j), rows, known), row[j]);
      sum = sum ? scalars_.apply(is_added ? Op::Add : Op::Sub, *sum, term) : term;
      is_added = !is_added;
    }
    return known.emplace(columns, *std::move(sum)).first->second;
  }

  Scalars scalars_;
};

}  // namespace pav
