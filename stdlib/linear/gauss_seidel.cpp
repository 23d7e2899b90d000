#include "stdlib/linear/gauss_seidel.hpp"

#include "stdlib/base/stop.hpp"
#include "stdlib/interval/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stdlib/linear/gauss_seidel.cpp"
#include <hwy/foreach_target.h>

#include "stdlib/interval/vector_interval-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pav::HWY_NAMESPACE {
namespace {

// The work for one vector of lanes. Zeros are skipped, so a banded system takes quadratic time.
class Sweeper {
 public:
  Sweeper(Scratch& scratch, const SweepInput& input)
      : input_(input),
        jacobian_(input.jacobian),
        rows_(jacobian_.row_count()),
        columns_(jacobian_.column_count()),
        matrix_(scratch.array<Doubles>(rows_ * (columns_ + rows_))),
        pivots_(scratch.array<Pivot>(rows_)),
        weights_(scratch.array<Doubles>(columns_)),
        offsets_(scratch.array<Intervals>(columns_)),
        radii_(scratch.array<Doubles>(columns_)),
        residuals_(scratch.array<Intervals>(rows_)),
        slopes_(scratch.array<Intervals>(count_entries())) {}

  struct Outcome {
    Flags usable;
    Flags emptied;
    Flags interior;
  };

  Outcome run(std::size_t lane, Flags regular) {
    Flags usable = And(regular, gather(lane, regular));
    if (!any(usable)) return {usable, usable, usable};
    for (std::size_t row = 0; row < rows_; ++row) {
      poll_abort();
      choose_pivot(row, usable);
      for (std::size_t below = row + 1; below < rows_; ++below) eliminate(below, row);
    }
    for (std::size_t row = rows_; row-- > 0;) {
      poll_abort();
      for (std::size_t above = 0; above < row; ++above) eliminate(above, row);
    }
    if (input_.sweep != Sweep::Narrow) {
      // An unknown left over by a singular matrix is not spare: fixing it would lose solutions.
      for (std::size_t row = 0; row < rows_; ++row) {
        const Flags has_no_pivot = And(usable, negative(pivots_[row].column));
        if (any(has_no_pivot)) usable = AndNot(AndNot(is_void(row, lane), has_no_pivot), usable);
      }
      fix_spare_unknowns(lane, usable);
    }
    Outcome outcome{usable, no_flags(), usable};
    Doubles reach = all(0);
    for (std::size_t row = 0; row < rows_; ++row) {
      poll_abort();
      reach = Max(reach, solve_row(row, lane, outcome));
    }
    if (input_.sweep == Sweep::Narrow) narrow_to_reach(reach, lane, outcome);
    return outcome;
  }

 private:
  struct Pivot {
    Doubles column;  // -1 in a lane that has none
    std::size_t first;
    std::size_t end;  // all lanes' columns are in [first, end)
  };

  std::size_t count_entries() const {
    std::size_t count = 0;
    for (std::size_t row = 0; row < rows_; ++row) count += jacobian_.row(row).size();
    return count;
  }

  // A row of the midpoint matrix, then the same row of the preconditioner.
  Doubles* row_of(std::size_t row) const { return &matrix_[row * (columns_ + rows_)]; }
  HWY_INLINE Intervals centre_of(std::size_t column, std::size_t lane) const {
    return load(input_.at_centres.input(column), lane);
  }
  static HWY_INLINE Flags is_at(const Pivot& pivot, std::size_t column) {
    return Eq(pivot.column, all(static_cast<double>(column)));
  }

  // Returns the lanes in which the slopes and the residuals are all finite.
  Flags gather(std::size_t lane, Flags regular) {
    for (Doubles& element : matrix_) element = all(0);
    Doubles size = all(0);
    std::size_t next = 0;
    for (std::size_t column = 0; column < columns_; ++column) {
      for (const Jacobian::Entry& entry : jacobian_.column(column)) {
        const Intervals slope = slopes_[next++] = load(input_.over_boxes[entry.slot], lane);
        size = Add(size, Add(Abs(slope.neg_lo), Abs(slope.hi)));
        row_of(entry.row)[column] =
            IfThenElseZero(regular, Mul(Sub(slope.hi, slope.neg_lo), all(0.5)));
      }
      offsets_[column] = sub(load(input_.sides[column], lane), centre_of(column, lane));
      radii_[column] = all(0);
      weights_[column] =
          input_.weights[column] == nullptr ? all(0) : LoadU(kTag, input_.weights[column] + lane);
    }
    for (std::size_t row = 0; row < rows_; ++row) {
      row_of(row)[columns_ + row] = all(1);
      residuals_[row] = load(input_.at_centres[jacobian_.value(row)], lane);
      size = Add(size, Add(Abs(residuals_[row].neg_lo), Abs(residuals_[row].hi)));
    }
    return Lt(size, all(1e150));
  }

  void choose_pivot(std::size_t row, Flags usable) {
    Doubles* const elements = row_of(row);
    Doubles best = all(0), value = all(1), chosen = all(-1);
    for (std::size_t column = 0; column < columns_; ++column) {
      const Doubles merit = Mul(Abs(elements[column]), weights_[column]);
      const Flags is_better =
          And(And(usable, Gt(merit, best)), Gt(Abs(elements[column]), all(1e-100)));
      best = IfThenElse(is_better, merit, best);
      value = IfThenElse(is_better, elements[column], value);
      chosen = IfThenElse(is_better, all(static_cast<double>(column)), chosen);
    }
    const double first = GetLane(
        MinOfLanes(kTag, IfThenElse(negative(chosen), all(static_cast<double>(columns_)), chosen)));
    const Pivot& pivot =
        pivots_[row] = {chosen, static_cast<std::size_t>(first),
                        static_cast<std::size_t>(GetLane(MaxOfLanes(kTag, chosen)) + 1)};
    for (std::size_t column = pivot.first; column < pivot.end; ++column) {
      weights_[column] = IfThenZeroElse(is_at(pivot, column), weights_[column]);
      radii_[column] =
          IfThenElse(is_at(pivot, column), offsets_[column].magnitude(), radii_[column]);
    }
    const Doubles inverse = IfThenZeroElse(negative(chosen), Div(all(1), value));
    for (std::size_t i = 0; i <= columns_ + row; ++i) elements[i] = Mul(elements[i], inverse);
  }

  HWY_INLINE void eliminate(std::size_t row, std::size_t by) {
    Doubles* const target = row_of(row);
    const Pivot& pivot = pivots_[by];
    Doubles factor = all(0);
    for (std::size_t column = pivot.first; column < pivot.end; ++column)
      factor = IfThenElse(is_at(pivot, column), target[column], factor);
    if (!any(positive(Abs(factor)))) return;
    const Doubles* const source = row_of(by);
    // Going up, only the preconditioner is still needed: the pivot row is clear of later pivots.
    const std::size_t first = row < by ? columns_ : 0, end = columns_ + (row < by ? rows_ : by + 1);
    for (std::size_t i = first; i < end; ++i) target[i] = NegMulAdd(factor, source[i], target[i]);
  }

  // Whether an equation is zero all over the box, as x y is where x is fixed at 0.
  Flags is_void(std::size_t row, std::size_t lane) const {
    Intervals value = residuals_[row];
    for (const Jacobian::Entry& entry : jacobian_.row(row))
      value = add(value, mul(load(input_.over_boxes[entry.slot], lane), offsets_[entry.column]));
    return And(uniform(input_.sweep == Sweep::Existence),
               And(Eq(value.neg_lo, all(0)), Eq(value.hi, all(0))));
  }

  // The weights that are left are those of the unknowns that no row took.
  void fix_spare_unknowns(std::size_t lane, Flags usable) {
    for (std::size_t column = 0; column < columns_; ++column) {
      const Flags is_spare = And(usable, positive(weights_[column]));
      offsets_[column] = choose(is_spare, all(Interval{}), offsets_[column]);
      store(choose(is_spare, centre_of(column, lane), load(input_.sides[column], lane)),
            input_.sides[column], lane);
    }
  }

  // A fused multiply-add rounds once, upward, so it too gives upper bounds.
  static HWY_INLINE Intervals add_product(Intervals sum, Doubles factor, Intervals a) {
    const Intervals turned = choose(negative(factor), neg(a), a);
    return {MulAdd(Abs(factor), turned.neg_lo, sum.neg_lo), MulAdd(Abs(factor), turned.hi, sum.hi)};
  }

  // Sweeping again and again would converge, however slowly, to within this bound. Let t be the
  // largest share of its radius that a pivot's offset reaches at a solution. In that pivot's row,
  // |diagonal| t radius <= constant + t spread, where `spread` sums the other pivots' terms at
  // their full radii. So t is at most the largest of the bounds that the rows give.
  static HWY_INLINE Doubles reach_of(Intervals diagonal, Doubles radius, Doubles spread,
                                     Doubles constant) {
    const Doubles shortfall = MulAdd(abs(diagonal).neg_lo, radius, spread);
    const Flags is_dominant = And(negative(shortfall), Lt(Add(radius, constant), all(kInfinity)));
    return IfThenElseZero(positive(radius),
                          IfThenElse(is_dominant, Div(constant, Neg(shortfall)), all(1)));
  }

  void narrow_to_reach(Doubles reach, std::size_t lane, Outcome& outcome) const {
    const Flags narrows = And(outcome.usable, Lt(reach, all(1)));
    for (std::size_t column = 0; column < columns_ && any(narrows); ++column) {
      const Doubles radius = Mul(reach, radii_[column]);
      const Intervals side = load(input_.sides[column], lane);
      const Intervals result =
          choose(And(narrows, positive(radii_[column])),
                 meet(side, add(centre_of(column, lane), {radius, radius})), side);
      outcome.emptied = Or(outcome.emptied, And(narrows, result.is_empty()));
      store(result, input_.sides[column], lane);
    }
  }

  // Returns the row's bound for `narrow_to_reach`.
  Doubles solve_row(std::size_t row, std::size_t lane, Outcome& outcome) {
    const Pivot& pivot = pivots_[row];
    const Doubles* const factors = row_of(row) + columns_;
    Intervals rest = all(Interval{}), diagonal = rest, offset = rest;
    Doubles size = all(0);
    for (std::size_t i = 0; i < rows_; ++i) {
      rest = add_product(rest, factors[i], residuals_[i]);
      size = Add(size, Abs(factors[i]));
    }
    const Intervals* slope = slopes_.data();
    Doubles constant = rest.magnitude(), spread = all(0), radius = all(0);
    for (std::size_t column = 0; column < columns_; ++column) {
      Intervals element = all(Interval{});
      for (const Jacobian::Entry& entry : jacobian_.column(column))
        element = add_product(element, factors[entry.row], *slope++);
      const Flags is_pivot = is_at(pivot, column);
      diagonal = choose(is_pivot, element, diagonal);
      offset = choose(is_pivot, offsets_[column], offset);
      const Intervals term = choose(is_pivot, all(Interval{}), mul(element, offsets_[column]));
      rest = add(rest, term);
      radius = IfThenElse(is_pivot, radii_[column], radius);
      spread =
          Add(spread, IfThenZeroElse(is_pivot, bound_product(element.magnitude(), radii_[column])));
      constant = Add(constant, IfThenZeroElse(positive(radii_[column]), term.magnitude()));
    }
    // Below this size, nothing above has overflowed.
    const Flags is_solved =
        And(And(outcome.usable, Lt(size, all(1e150))), Not(negative(pivot.column)));
    const Intervals image =
        choose(diagonal.has_zero(), all(Interval::entire()), div_by_one_sign(neg(rest), diagonal));
    const Intervals narrowed = unmul(offset, diagonal, neg(rest));
    Flags is_inside = no_flags();
    for (std::size_t column = pivot.first; column < pivot.end; ++column) {
      const Flags is_here = And(is_solved, is_at(pivot, column));
      const Intervals side = load(input_.sides[column], lane), centre = centre_of(column, lane);
      const Intervals whole_image = add(centre, image);
      is_inside =
          Or(is_inside,
             And(is_here, And(Lt(whole_image.neg_lo, side.neg_lo), Lt(whole_image.hi, side.hi))));
      const Intervals result =
          input_.sweep != Sweep::Narrow ? whole_image : meet(side, add(centre, narrowed));
      outcome.emptied = Or(outcome.emptied, And(is_here, result.is_empty()));
      store(choose(is_here, result, side), input_.sides[column], lane);
      offsets_[column] = choose(AndNot(narrowed.is_empty(), is_here), narrowed, offsets_[column]);
    }
    const Flags needs_no_pivot =
        And(uniform(input_.sweep == Sweep::Existence), negative(pivot.column));
    outcome.interior = And(outcome.interior, Or(is_inside, needs_no_pivot));
    return IfThenElse(is_solved, reach_of(diagonal, radius, spread, constant),
                      IfThenElseZero(positive(radius), all(1)));
  }

  const SweepInput& input_;
  const Jacobian& jacobian_;
  std::size_t rows_;
  std::size_t columns_;
  std::span<Doubles> matrix_;
  std::span<Pivot> pivots_;
  std::span<Doubles> weights_;
  std::span<Intervals> offsets_;  // side - centre
  std::span<Doubles> radii_;      // of the offsets of the pivots at the start, and 0 for others
  std::span<Intervals> residuals_;
  std::span<Intervals> slopes_;  // column by column
};

SweepResult sweep_lanes(const SweepInput& input) {
  Scratch scratch;
  Sweeper sweeper(scratch, input);
  const std::size_t lanes = input.over_boxes.lanes();
  FlagReader regular(input.regular);
  FlagWriter usable, emptied, interior;
  for (std::size_t i = 0; i < lanes; i += kWidth) {
    const Flags flags = regular.next();
    if (!any(flags)) continue;
    const Sweeper::Outcome outcome = sweeper.run(i, flags);
    usable.put(i, outcome.usable);
    emptied.put(i, outcome.emptied);
    interior.put(i, outcome.interior);
  }
  return {usable.mask(lanes), emptied.mask(lanes), interior.mask(lanes)};
}

}  // namespace
}  // namespace pav::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
pav::SweepResult pav::gauss_seidel(const SweepInput& input) {
  return PAV_AT_SIMD_LEVEL(sweep_lanes)(input);
}
#endif
