// Carries a set through a chain of maps without wrapping it in a box at each, by Lohner's method.
//
// The point that started at an offset d from the centre of the first box is now c + C d + z. The
// linear part is never wrapped. Only the error z is, and in two ways: in a plain box, and in a box
// along axes B that turn with the maps, where it grows only as fast as the set stretches. The
// derivatives of the chain are C + Z, and each column of Z is kept as z is.
#if defined(PAV_CARRIED_SET_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PAV_CARRIED_SET_INL
#undef PAV_CARRIED_SET_INL
#else
#define PAV_CARRIED_SET_INL
#endif

#include "stdlib/flow/ball-inl.hpp"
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

class CarriedSet {
 public:
  // Of n states and m - n parameters.
  CarriedSet(Scratch& scratch, std::size_t n, std::size_t m, bool has_slopes)
      : n_(n),
        m_(m),
        errors_(has_slopes ? 1 + m : 1),
        inputs_(scratch.array<Ball>(m).data()),
        centre_(scratch.array<Doubles>(n).data()),
        linear_(scratch, n, m),
        axes_(scratch, n, n),
        plain_(scratch, errors_, n),
        turned_(scratch, errors_, n),
        next_centre_(scratch.array<Doubles>(n).data()),
        next_linear_(scratch, n, m),
        next_plain_(scratch, errors_, n),
        added_(scratch, errors_, n),
        moved_axes_(scratch, n, n),
        passage_(scratch, n, n),
        work_(scratch.array<Doubles>(n).data()) {}

  void start(const Intervals* inputs) {
    for (std::size_t j = 0; j < m_; ++j) inputs_[j] = ball_of(inputs[j]);
    for (std::size_t i = 0; i < n_; ++i) {
      centre_[i] = inputs_[i].mid;
      for (std::size_t j = 0; j < m_; ++j) linear_[i][j] = all(i == j ? 1 : 0);
      for (std::size_t j = 0; j < n_; ++j) axes_[i][j] = all(i == j ? 1 : 0);
      for (std::size_t e = 0; e < errors_; ++e) plain_[e][i] = turned_[e][i] = all(0);
    }
  }

  HWY_INLINE Ball input(std::size_t j) const { return inputs_[j]; }
  HWY_INLINE Doubles centre(std::size_t i) const { return centre_[i]; }
  HWY_INLINE Doubles error(std::size_t i) const { return plain_[0][i]; }

  // Finds the image under a map that sends each point x of the set, with its parameters p, into
  // `of_centre` + `slopes` (x - c, p - its centre). The derivatives of the image hold only if
  // `slopes` encloses those of the map too.
  void map(const Ball* of_centre, const Table<Ball>& slopes) {
    for (std::size_t i = 0; i < n_; ++i) {
      next_centre_[i] = of_centre[i].mid;
      Doubles added = of_centre[i].rad;
      for (std::size_t j = 0; j < m_; ++j) {
        BallSum sum = j < n_ ? BallSum() : BallSum(slopes[i][j]);
        for (std::size_t k = 0; k < n_; ++k) sum.add_product(slopes[i][k], linear_[k][j]);
        const Ball entry = sum.total();
        next_linear_[i][j] = entry.mid;
        added = MulAdd(entry.rad, inputs_[j].rad, added);
        if (errors_ > 1) added_[1 + j][i] = entry.rad;
      }
      added_[0][i] = added;
      for (std::size_t j = 0; j < n_; ++j) {
        BallSum sum;
        for (std::size_t k = 0; k < n_; ++k) sum.add_product(slopes[i][k], axes_[j][k]);
        moved_axes_[j][i] = sum.total();
      }
      for (std::size_t e = 0; e < errors_; ++e) {
        Doubles plain = added_[e][i], turned = plain;
        for (std::size_t k = 0; k < n_; ++k) {
          plain = MulAdd(slopes[i][k].magnitude(), plain_[e][k], plain);
          turned = MulAdd(moved_axes_[k][i].magnitude(), turned_[e][k], turned);
        }
        next_plain_[e][i] = Min(plain, turned);
      }
    }
  }

  HWY_INLINE Ball image(std::size_t i) const {
    Doubles radius = next_plain_[0][i];
    for (std::size_t j = 0; j < m_; ++j)
      radius = MulAdd(Abs(next_linear_[i][j]), inputs_[j].rad, radius);
    return {next_centre_[i], radius};
  }
  HWY_INLINE Ball slope_of_image(std::size_t i, std::size_t j) const {
    return {next_linear_[i][j], next_plain_[1 + j][i]};
  }

  // The image becomes the set.
  void move_on() {
    std::swap(centre_, next_centre_);
    std::swap(linear_, next_linear_);
    std::swap(plain_, next_plain_);
    choose_axes();
    const Doubles slack = slack_of_inverse();
    for (std::size_t i = 0; i < n_; ++i) {
      for (std::size_t j = 0; j < n_; ++j) {
        BallSum sum;
        for (std::size_t k = 0; k < n_; ++k)
          sum.add_product(moved_axes_[j][k], {axes_[i][k], slack});
        passage_[i][j] = sum.total().magnitude();
      }
    }
    for (std::size_t e = 0; e < errors_; ++e) {
      for (std::size_t i = 0; i < n_; ++i) {
        Doubles turned = all(0), from_plain = all(0);
        for (std::size_t k = 0; k < n_; ++k) {
          const Doubles inverse = Add(Abs(axes_[i][k]), slack);
          turned = MulAdd(passage_[i][k], turned_[e][k], MulAdd(inverse, added_[e][k], turned));
          from_plain = MulAdd(inverse, plain_[e][k], from_plain);
        }
        work_[i] = Min(turned, from_plain);
      }
      for (std::size_t i = 0; i < n_; ++i) turned_[e][i] = work_[i];
    }
  }

 private:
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

  // Gram-Schmidt on the moved axes, from the longest edge of the error down. Nothing here needs to
  // be exact, since `slack_of_inverse` measures the outcome.
  void choose_axes() {
    for (std::size_t j = 0; j < n_; ++j) {
      for (std::size_t k = 0; k < n_; ++k) axes_[j][k] = moved_axes_[j][k].mid;
      work_[j] = Mul(dot(axes_[j], axes_[j]), Mul(turned_[0][j], turned_[0][j]));
    }
    for (std::size_t j = 0; j < n_; ++j) {
      for (std::size_t later = j + 1; later < n_; ++later) {
        const Flags is_longer = Gt(work_[later], work_[j]);
        if (!any(is_longer)) continue;
        swap_where(is_longer, work_[j], work_[later]);
        for (std::size_t k = 0; k < n_; ++k) swap_where(is_longer, axes_[j][k], axes_[later][k]);
      }
      for (std::size_t earlier = 0; earlier < j; ++earlier) {
        const Doubles share = Neg(dot(axes_[j], axes_[earlier]));
        for (std::size_t k = 0; k < n_; ++k)
          axes_[j][k] = MulAdd(share, axes_[earlier][k], axes_[j][k]);
      }
      const Doubles scale = Div(all(1), Sqrt(dot(axes_[j], axes_[j])));
      for (std::size_t k = 0; k < n_; ++k) axes_[j][k] = Mul(axes_[j][k], scale);
    }
  }

  // How far an entry of the inverse of B may be from that of its transpose T. If each row of
  // I - T B sums to at most s <= 1/4 in size, the inverse is (T B)^-1 T, no entry of T exceeds
  // sqrt(1 + s), and so the distance is below s sqrt(1 + s) / (1 - s) < 2 s. Lanes that are worse
  // get the plain axes.
  Doubles slack_of_inverse() {
    Doubles total = all(0);
    for (std::size_t i = 0; i < n_; ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        BallSum sum(exactly(all(i == j ? -1 : 0)));
        for (std::size_t k = 0; k < n_; ++k) sum.add_product(exactly(axes_[i][k]), axes_[j][k]);
        total = Add(total, sum.total().magnitude());
      }
    }
    const Flags is_fit = Le(total, all(0x1p-10));
    for (std::size_t i = 0; i < n_ && !AllTrue(kTag, is_fit); ++i) {
      for (std::size_t k = 0; k < n_; ++k)
        axes_[i][k] = IfThenElse(is_fit, axes_[i][k], all(i == k ? 1 : 0));
    }
    return IfThenElseZero(is_fit, Add(total, total));
  }

  std::size_t n_;
  std::size_t m_;
  std::size_t errors_;  // z, and then the columns of Z
  Ball* inputs_;
  Doubles* centre_;
  Table<Doubles> linear_;
  Table<Doubles> axes_;  // each is a row
  Table<Doubles> plain_;
  Table<Doubles> turned_;

  // Of the image.
  Doubles* next_centre_;
  Table<Doubles> next_linear_;
  Table<Doubles> next_plain_;
  Table<Doubles> added_;
  Table<Ball> moved_axes_;

  Table<Doubles> passage_;  // the sizes of the moved axes along the new ones
  Doubles* work_;
};

}  // namespace pav::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
