#pragma once

#include <cstddef>
#include <span>

#include "stdlib/interval/interval.hpp"

namespace pav {

// The set {centre + basis u : u in coordinates}, as a view of the row of intervals that stores it.
// The centre, the basis and the two counts are single doubles. `Cell` is `Interval`, or const.
template <class Cell>
class ParallelepipedView {
 public:
  static constexpr std::size_t column_count(std::size_t n) { return n * n + 4 * n + 2; }

  ParallelepipedView(std::span<Cell> row, std::size_t dimension) : row_(row), n_(dimension) {}

  std::size_t dimension() const { return n_; }

  // A box that holds the whole set.
  std::span<Cell> hull() const { return row_.subspan(0, n_); }
  std::span<Cell> coordinates() const { return row_.subspan(n_, n_); }
  std::span<Cell> centre() const { return row_.subspan(2 * n_, n_); }

  // The linear inequalities inherited from its ancestors: a solution outside this box is either
  // outside the domain or held by another parallelepiped.
  std::span<Cell> bounds() const { return row_.subspan(3 * n_, n_); }
  Cell& basis(std::size_t row, std::size_t column) const {
    return row_[4 * n_ + row * n_ + column];
  }

  // How many leading coordinates run across the manifold. It is 0 while the set is still a box,
  // with the identity for a basis and the origin for a centre.
  Cell& across() const { return row_[4 * n_ + n_ * n_]; }

  // 1 if the manifold is proved to cross it, else 0.
  Cell& crossed() const { return row_[4 * n_ + n_ * n_ + 1]; }

 private:
  std::span<Cell> row_;
  std::size_t n_;
};

using Parallelepiped = ParallelepipedView<Interval>;
using ConstParallelepiped = ParallelepipedView<const Interval>;

// Encloses its volume.
Interval volume_of(ConstParallelepiped shape);

}  // namespace pav
