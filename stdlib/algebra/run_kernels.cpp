#include "stdlib/algebra/run_kernels.hpp"

#include <array>

#include "stdlib/interval/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stdlib/algebra/run_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pav::algebra::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::ScalableTag<double> kTag;
constexpr std::size_t kWidth = hn::MaxLanes(kTag);

template <bool kClosed>
unsigned test(const Run& run, Columns box, std::size_t dimension) {
  const auto passes = [](const double* bounds, double opposite) HWY_ATTR {
    const auto lanes = hn::LoadU(kTag, bounds);
    return kClosed ? Ge(lanes, hn::Set(kTag, -opposite)) : Gt(lanes, hn::Set(kTag, -opposite));
  };
  unsigned bits = 0;
  for (std::size_t i = 0; i < run.count; i += kWidth) {
    auto all = hn::FirstN(kTag, kWidth);
    for (std::size_t k = 0; k < dimension; ++k) {
      all = And(all, And(passes(run.columns[k].hi + i, *box[k].neg_lo),
                         passes(run.columns[k].neg_lo + i, *box[k].hi)));
    }
    std::array<std::uint8_t, 8> bytes{};
    StoreMaskBits(kTag, all, bytes.data());
    bits |= unsigned{bytes[0]} << i;
  }
  return bits & ((1U << run.count) - 1);
}

void find_hull(Columns hull, const Run& run, std::size_t dimension) {
  for (std::size_t bound = 0; bound < 2 * dimension; ++bound) {
    const double* column = run.columns.data + bound * run.columns.stride;
    auto largest = hn::Set(kTag, column[0]);
    for (std::size_t i = 0; i < run.count; i += kWidth) {
      const auto is_box = hn::FirstN(kTag, run.count - i);
      largest = Max(largest, IfThenElse(is_box, hn::LoadU(kTag, column + i), largest));
    }
    hull.data[bound * hull.stride] = GetLane(MaxOfLanes(kTag, largest));
  }
}

constexpr RunKernels kRunKernels{test<true>, test<false>, find_hull};

}  // namespace
}  // namespace pav::algebra::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
const pav::algebra::RunKernels& pav::algebra::run_kernels() {
  return PAV_AT_SIMD_LEVEL(kRunKernels);
}
#endif
