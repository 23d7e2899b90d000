#include "stdlib/linear/tableau_kernels.hpp"

#include "stdlib/interval/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stdlib/linear/tableau_kernels.cpp"
#include <hwy/foreach_target.h>

#include "stdlib/interval/vector_interval-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pav::HWY_NAMESPACE {
namespace {

void add_multiple(double* target, double factor, const double* source, std::size_t rows) {
  for (std::size_t i = 0; i < rows; i += kWidth) {
    StoreU(MulAdd(all(factor), LoadU(kTag, source + i), LoadU(kTag, target + i)), kTag, target + i);
  }
}

// With -1 in the pivot's place, the same update serves the pivot row. Whole vectors are written, so
// that no later load waits for a narrower store.
void pivot(double* tableau, std::size_t rows, std::size_t columns, std::size_t row,
           std::size_t column) {
  double* const entering = tableau + column * rows;
  const double inverse = 1 / entering[row];
  const std::size_t home = row - row % kWidth;
  const Flags is_pivot_row = Eq(Iota(kTag, 0), all(static_cast<double>(row % kWidth)));
  for (std::size_t j = 0; j < columns; ++j) {
    double* const target = tableau + j * rows;
    const double factor = -target[row] * inverse;
    if (j == column || factor == 0) continue;
    add_multiple(target, factor, entering, rows);
    StoreU(IfThenElse(is_pivot_row, all(factor), LoadU(kTag, target + home)), kTag, target + home);
  }
  for (std::size_t i = 0; i < rows; i += kWidth)
    StoreU(Mul(LoadU(kTag, entering + i), all(inverse)), kTag, entering + i);
  StoreU(IfThenElse(is_pivot_row, all(inverse), LoadU(kTag, entering + home)), kTag,
         entering + home);
}

std::size_t most_violated(const double* values, const double* lower, const double* upper,
                          std::size_t rows, double tolerance) {
  Doubles most = all(tolerance), worst = all(static_cast<double>(rows)), positions = Iota(kTag, 0);
  for (std::size_t i = 0; i < rows; i += kWidth, positions = Add(positions, all(kWidth))) {
    const Doubles value = LoadU(kTag, values + i);
    const Doubles violation =
        Max(Sub(LoadU(kTag, lower + i), value), Sub(value, LoadU(kTag, upper + i)));
    const Flags is_worse = Gt(violation, most);
    most = IfThenElse(is_worse, violation, most);
    worst = IfThenElse(is_worse, positions, worst);
  }
  worst = IfThenElse(Eq(most, MaxOfLanes(kTag, most)), worst, all(static_cast<double>(rows)));
  return static_cast<std::size_t>(GetLane(MinOfLanes(kTag, worst)));
}

constexpr TableauKernels kTableauKernels{add_multiple, pivot, most_violated};

}  // namespace
}  // namespace pav::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
const pav::TableauKernels& pav::tableau_kernels() { return PAV_AT_SIMD_LEVEL(kTableauKernels); }
#endif
