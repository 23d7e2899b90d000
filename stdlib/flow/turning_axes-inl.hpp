// Axes that follow a box as a map turns it, and stay at right angles; one set for each lane.
#if defined(PAV_TURNING_AXES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PAV_TURNING_AXES_INL
#undef PAV_TURNING_AXES_INL
#else
#define PAV_TURNING_AXES_INL
#endif

#include "stdlib/interval/ball-inl.hpp"
#include "stdlib/interval/scratch.hpp"

HWY_BEFORE_NAMESPACE();
namespace pav::HWY_NAMESPACE {

template <class Item>
class Table {
 public:
  Table(Scratch& scratch, std::size_t rows, std::size_t columns)
      : items_(scratch.array<Item>(rows * columns).data()), columns_(columns) {}
  HWY_INLINE Item* operator[](std::size_t row) const { return items_ + row * columns_; }

 private:
  Item* items_;
  std::size_t columns_;
};

class TurningAxes {
 public:
  TurningAxes(Scratch& scratch, std::size_t n)
      : n_(n), axes_(scratch, n, n), inverse_(scratch, n, n), work_(scratch, 2, n) {}

  HWY_INLINE const Doubles* operator[](std::size_t axis) const { return axes_[axis]; }

  // Encloses a row of the matrix that gives a vector's coordinates along the axes.
  HWY_INLINE const Ball* inverse(std::size_t axis) const { return inverse_[axis]; }

  void reset_where(Flags lanes) {
    for (std::size_t j = 0; j < n_; ++j) {
      for (std::size_t k = 0; k < n_; ++k) {
        axes_[j][k] = IfThenElse(lanes, all(j == k ? 1 : 0), axes_[j][k]);
        inverse_[j][k] = choose(lanes, exactly(axes_[j][k]), inverse_[j][k]);
      }
    }
  }

  // For a box with these edges, each of some length. Angles are measured in `units`, so that the
  // user's own do not matter. Nothing here needs to be exact, since the inverse is then proved.
  void turn_to(const Table<Ball>& edges, const Doubles* lengths, const Doubles* units) {
    Doubles *const per_unit = work_[0], *const squares = work_[1];
    for (std::size_t k = 0; k < n_; ++k) per_unit[k] = Div(all(1), Add(units[k], all(kLeastUnit)));
    for (std::size_t j = 0; j < n_; ++j) {
      for (std::size_t k = 0; k < n_; ++k) axes_[j][k] = Mul(edges[j][k].mid, per_unit[k]);
      squares[j] = Mul(dot(axes_[j], axes_[j]), Mul(lengths[j], lengths[j]));
    }
    for (std::size_t j = 0; j < n_; ++j) bring_longest_to(j, squares), straighten(j);
    for (std::size_t j = 0; j < n_; ++j) {
      for (std::size_t k = 0; k < n_; ++k) {
        inverse_[j][k].mid = Mul(axes_[j][k], per_unit[k]);
        axes_[j][k] = Mul(axes_[j][k], Add(units[k], all(kLeastUnit)));
      }
    }
    prove_inverse();
  }

 private:
  static constexpr double kLeastUnit = 0x1p-300;

  HWY_INLINE Doubles dot(const Doubles* a, const Doubles* b) const {
    Doubles sum = all(0);
    for (std::size_t k = 0; k < n_; ++k) sum = MulAdd(a[k], b[k], sum);
    return sum;
  }

  HWY_INLINE static void swap_where(Flags flags, Doubles& a, Doubles& b) {
    const Doubles first = IfThenElse(flags, b, a);
    b = IfThenElse(flags, a, b);
    a = first;
  }

  HWY_INLINE void bring_longest_to(std::size_t j, Doubles* squares) {
    for (std::size_t later = j + 1; later < n_; ++later) {
      const Flags is_longer = Gt(squares[later], squares[j]);
      if (!any(is_longer)) continue;
      swap_where(is_longer, squares[j], squares[later]);
      for (std::size_t k = 0; k < n_; ++k) swap_where(is_longer, axes_[j][k], axes_[later][k]);
    }
  }

  // One turn of Gram and Schmidt's method.
  HWY_INLINE void straighten(std::size_t j) {
    for (std::size_t earlier = 0; earlier < j; ++earlier) {
      const Doubles share = Neg(dot(axes_[j], axes_[earlier]));
      for (std::size_t k = 0; k < n_; ++k)
        axes_[j][k] = MulAdd(share, axes_[earlier][k], axes_[j][k]);
    }
    const Doubles scale = Div(all(1), Sqrt(dot(axes_[j], axes_[j])));
    for (std::size_t k = 0; k < n_; ++k) axes_[j][k] = Mul(axes_[j][k], scale);
  }

  // For a guess T at the inverse of B, let the entries of E = I - T B sum to s <= 1/2 in size. The
  // inverse is T + (E + E^2 + ...) T, so an entry is within 2 s times the largest of its column of
  // T. Lanes that are much worse than rounding would make them get the plain axes.
  void prove_inverse() {
    Doubles total = all(0);
    for (std::size_t i = 0; i < n_; ++i) {
      for (std::size_t j = 0; j < n_; ++j) {
        BallSum sum(exactly(all(i == j ? -1 : 0)));
        for (std::size_t k = 0; k < n_; ++k)
          sum.add_product(exactly(inverse_[i][k].mid), axes_[j][k]);
        total = Add(total, sum.total().magnitude());
      }
    }
    for (std::size_t k = 0; k < n_; ++k) {
      Doubles largest = all(0);
      for (std::size_t i = 0; i < n_; ++i) largest = Max(largest, Abs(inverse_[i][k].mid));
      for (std::size_t i = 0; i < n_; ++i) inverse_[i][k].rad = Mul(largest, Add(total, total));
    }
    if (const Flags is_unfit = Not(Le(total, all(0x1p-10))); any(is_unfit)) reset_where(is_unfit);
  }

  std::size_t n_;
  Table<Doubles> axes_;  // each is a row
  Table<Ball> inverse_;
  Table<Doubles> work_;
};

}  // namespace pav::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
