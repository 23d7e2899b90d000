// Carries a set through a chain of maps without wrapping it in a box at each, by Lohner's method.
//
// The point that started at an offset d from the centre of the first box is now c + C d + z. The
// linear part is never wrapped. Only the error z is, and in two ways: in a plain box, and in a box
// along axes B that turn with the maps, where it grows only as fast as the set stretches. The
// derivatives of the chain are C + Z, and each column of Z is kept as z is.
//
// Over a long chain even the turning box grows exponentially. So from time to time it is frozen: it
// becomes a second linear part F q, and z starts again from nothing.
#if defined(PAV_CARRIED_SET_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PAV_CARRIED_SET_INL
#undef PAV_CARRIED_SET_INL
#else
#define PAV_CARRIED_SET_INL
#endif

#include "stdlib/flow/turning_axes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pav::HWY_NAMESPACE {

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
        axes_(scratch, n),
        units_(scratch.array<Doubles>(n).data()),
        plain_(scratch, errors_, n),
        turned_(scratch, errors_, n),
        frozen_axes_(scratch, n, n),
        frozen_(scratch.array<Doubles>(n).data()),
        next_centre_(scratch.array<Doubles>(n).data()),
        next_linear_(scratch, n, m),
        next_frozen_axes_(scratch, n, n),
        next_plain_(scratch, errors_, n),
        added_(scratch, errors_, n),
        moved_axes_(scratch, n, n),
        passage_(scratch, n, n),
        work_(scratch.array<Doubles>(n).data()) {}

  void start(const Intervals* inputs) {
    has_frozen_ = false;
    maps_ = 0;
    for (std::size_t j = n_; j < m_; ++j) inputs_[j] = ball_of(inputs[j]);
    restart_where(uniform(true), inputs);
  }

  // From a box of states, with the same parameters.
  void restart_where(Flags lanes, const Intervals* states) {
    axes_.reset_where(lanes);
    for (std::size_t i = 0; i < n_; ++i) {
      inputs_[i] = choose(lanes, ball_of(states[i]), inputs_[i]);
      centre_[i] = IfThenElse(lanes, inputs_[i].mid, centre_[i]);
      for (std::size_t j = 0; j < m_; ++j)
        linear_[i][j] = IfThenElse(lanes, all(i == j ? 1 : 0), linear_[i][j]);
      for (std::size_t e = 0; e < errors_; ++e) {
        plain_[e][i] = IfThenZeroElse(lanes, plain_[e][i]);
        turned_[e][i] = IfThenZeroElse(lanes, turned_[e][i]);
      }
      units_[i] = IfThenZeroElse(lanes, units_[i]);
      frozen_[i] = IfThenZeroElse(lanes, frozen_[i]);
    }
  }

  HWY_INLINE Ball input(std::size_t j) const { return inputs_[j]; }
  HWY_INLINE Doubles centre(std::size_t i) const { return centre_[i]; }
  HWY_INLINE Doubles error(std::size_t i) const {
    return Add(plain_[0][i], extent_of_frozen(frozen_axes_, i));
  }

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
      for (std::size_t j = 0; has_frozen_ && j < n_; ++j) {
        const Ball entry = product(slopes[i], frozen_axes_[j]);
        next_frozen_axes_[j][i] = entry.mid;
        added = MulAdd(entry.rad, frozen_[j], added);
      }
      added_[0][i] = added;
      for (std::size_t j = 0; j < n_; ++j) moved_axes_[j][i] = product(slopes[i], axes_[j]);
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
    Doubles radius = Add(next_plain_[0][i], extent_of_frozen(next_frozen_axes_, i));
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
    std::swap(frozen_axes_, next_frozen_axes_);
    for (std::size_t i = 0; i < n_; ++i) units_[i] = Max(units_[i], error(i));
    axes_.turn_to(moved_axes_, turned_[0], units_);
    for (std::size_t i = 0; i < n_; ++i) {
      for (std::size_t j = 0; j < n_; ++j) {
        BallSum sum;
        for (std::size_t k = 0; k < n_; ++k)
          sum.add_product(axes_.inverse(i)[k], moved_axes_[j][k]);
        passage_[i][j] = sum.total().magnitude();
      }
    }
    for (std::size_t e = 0; e < errors_; ++e) {
      for (std::size_t i = 0; i < n_; ++i) {
        Doubles turned = all(0), from_plain = all(0);
        for (std::size_t k = 0; k < n_; ++k) {
          const Doubles inverse = axes_.inverse(i)[k].magnitude();
          turned = MulAdd(passage_[i][k], turned_[e][k], MulAdd(inverse, added_[e][k], turned));
          from_plain = MulAdd(inverse, plain_[e][k], from_plain);
        }
        work_[i] = Min(turned, from_plain);
      }
      for (std::size_t i = 0; i < n_; ++i) turned_[e][i] = work_[i];
    }
    if (++maps_ % kMapsBetweenFreezes == 0) freeze();
  }

 private:
  static constexpr std::size_t kMapsBetweenFreezes = 16;

  HWY_INLINE Ball product(const Ball* row, const Doubles* column) const {
    BallSum sum;
    for (std::size_t k = 0; k < n_; ++k) sum.add_product(row[k], column[k]);
    return sum.total();
  }

  HWY_INLINE Doubles extent_of_frozen(const Table<Doubles>& axes, std::size_t i) const {
    Doubles extent = all(0);
    for (std::size_t j = 0; has_frozen_ && j < n_; ++j)
      extent = MulAdd(Abs(axes[j][i]), frozen_[j], extent);
    return extent;
  }

  // What was frozen before must be wrapped along the present axes, so a lane waits until the new
  // error is the larger along each of them.
  void freeze() {
    for (std::size_t i = 0; !has_frozen_ && i < n_; ++i) {
      frozen_[i] = all(0);
      for (std::size_t k = 0; k < n_; ++k) frozen_axes_[i][k] = all(0);
    }
    has_frozen_ = true;
    Flags is_due = uniform(true);
    for (std::size_t i = 0; i < n_; ++i) {
      Doubles wrapped = all(0);
      for (std::size_t j = 0; j < n_; ++j)
        wrapped =
            MulAdd(product(axes_.inverse(i), frozen_axes_[j]).magnitude(), frozen_[j], wrapped);
      is_due = And(is_due, Le(wrapped, turned_[0][i]));
      work_[i] = Add(wrapped, turned_[0][i]);
    }
    for (std::size_t i = 0; i < n_; ++i) {
      frozen_[i] = IfThenElse(is_due, work_[i], frozen_[i]);
      for (std::size_t k = 0; k < n_; ++k)
        frozen_axes_[i][k] = IfThenElse(is_due, axes_[i][k], frozen_axes_[i][k]);
      plain_[0][i] = IfThenZeroElse(is_due, plain_[0][i]);
      turned_[0][i] = IfThenZeroElse(is_due, turned_[0][i]);
    }
  }

  std::size_t n_;
  std::size_t m_;
  std::size_t errors_;  // z, and then the columns of Z
  Ball* inputs_;
  Doubles* centre_;
  Table<Doubles> linear_;
  TurningAxes axes_;
  Doubles* units_;  // the largest error so far in each state
  Table<Doubles> plain_;
  Table<Doubles> turned_;
  Table<Doubles> frozen_axes_;  // each is a row
  Doubles* frozen_;
  bool has_frozen_ = false;
  std::size_t maps_ = 0;

  // Of the image.
  Doubles* next_centre_;
  Table<Doubles> next_linear_;
  Table<Doubles> next_frozen_axes_;
  Table<Doubles> next_plain_;
  Table<Doubles> added_;
  Table<Ball> moved_axes_;

  Table<Doubles> passage_;  // the sizes of the moved axes along the new ones
  Doubles* work_;
};

}  // namespace pav::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
