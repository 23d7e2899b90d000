#include <fmt/core.h>

#include "stdlib/interval/upward.hpp"
#include "tests/unit/exact.hpp"
#include "tests/unit/interval/one_lane.hpp"
#include "tests/unit/support.hpp"

namespace pav::testing {
namespace {

Interval exact_value(Op op, double x, double y) {
  BigFloat first(x), second(y), below, above;
  compute_exactly(op, below.get(), first.get(), second.get(), MPFR_RNDD);
  compute_exactly(op, above.get(), first.get(), second.get(), MPFR_RNDU);
  return {below.to_double(MPFR_RNDD), above.to_double(MPFR_RNDU)};
}

Interval second_operand(Op op, Random& random) {
  if (op == Op::PowInt) {
    return Interval::point(
        std::round(random.one_in(8) ? random.awkward() : random.uniform(-9, 12)));
  }
  Interval y = random.awkward_interval();
  while (op == Op::Scale && !is_scale_factor(y)) y = random.awkward_interval();
  return y;
}

std::string exactly(Interval a) { return fmt::format("[{:a}, {:a}]", a.lo, a.hi); }

bool is_well_formed(Interval a) {
  return (std::isnan(a.lo) && std::isnan(a.hi)) ||
         (a.lo <= a.hi && a.lo < kInfinity && a.hi > -kInfinity);
}

void check_operation(Op op, Random& random) {
  const Interval x = random.awkward_interval(), y = second_operand(op, random);
  const double a = random.point_in(x), b = random.point_in(y);
  const Interval value = exact_value(op, a, b);
  const Interval image = forward(op, x, y), scalar_image = evaluate(op, x, y);
  const Interval z = random.one_in(2) ? value : hull(value, Interval::point(random.awkward()));
  const Interval first = backward_first(op, x, y, z);
  const Interval second = is_binary(op) ? backward_second(op, x, y, z) : y;
  INFO(fmt::format("op {} ({}) at ({:a}, {:a}) in {} {}: forward {}, scalar {}; from {} back {} {}",
                   static_cast<int>(op), name_of(op), a, b, exactly(x), exactly(y), exactly(image),
                   exactly(scalar_image), exactly(z), exactly(first), exactly(second)));
  CHECK((is_well_formed(image) && is_well_formed(scalar_image) && is_well_formed(first) &&
         is_well_formed(second)));
  CHECK((scalar_image.contains(value) && image.contains(scalar_image)));
  CHECK((x.contains(first) && y.contains(second)));
  if (!value.is_empty()) CHECK((first.contains(a) && second.contains(b)));
  if (is_continuous(op, x, y)) CHECK(!value.is_empty());
}

TEST_CASE("every kernel keeps the exact value and its arguments, on awkward intervals") {
  Random random(1);
  at_each_simd_level([&] {
    for (std::size_t i = 0; i < static_cast<std::size_t>(Op::When); ++i) {
      if (Op(i) == Op::IsPositive || Op(i) == Op::IsNonNegative) continue;
      for (long trial = 0; trial < trials(800); ++trial) check_operation(Op(i), random);
    }
  });
}

TEST_CASE("inline sums and products equal the scalar ones") {
  Random random(3);
  for (long trial = 0; trial < trials(20000); ++trial) {
    const std::array operands{random.awkward_interval(), random.awkward_interval()};
    const RoundUpward scope;
    const Interval a{pinned(operands[0].lo), pinned(operands[0].hi)};
    const Interval b{pinned(operands[1].lo), pinned(operands[1].hi)};
    CHECK((upward::add(a, b) == a + b && upward::sub(a, b) == a - b && upward::mul(a, b) == a * b));
  }
}

TEST_CASE("a range tells its own ends from the doubles next to them") {
  Random random(2);
  at_each_simd_level([&] {
    for (long trial = 0; trial < trials(5000); ++trial) {
      const Interval x = random.awkward_interval(), ends = random.awkward_interval();
      const Range range{ends.lo, ends.hi, random.one_in(2), random.one_in(2), random.one_in(2)};
      Verdicts verdicts;
      const Interval kept = run_kernel(
          [&](const Operands& o) { verdicts = kernels().restrict(o.out, o.x, range, 1); }, x, {},
          {});
      const double a = random.point_in(x);
      const bool is_member = ((range.has_lo ? a >= range.lo : a > range.lo) &&
                              (range.has_hi ? a <= range.hi : a < range.hi)) != range.is_complement;
      INFO(fmt::format("{:a} in {} against {}", a, exactly(x), exactly(ends)));
      CHECK((is_member ? verdicts.disjoint.none() && kept.contains(a) : verdicts.contained.none()));
    }
  });
}

}  // namespace
}  // namespace pav::testing
