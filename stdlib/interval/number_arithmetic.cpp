// Operations on numbers: exact where fractions allow it, and otherwise on enclosures.
#include <utility>
#include <vector>

#include "stdlib/base/limits.hpp"
#include "stdlib/interval/kernels.hpp"
#include "stdlib/interval/number_term.hpp"
#include "stdlib/interval/rounding.hpp"

namespace pav {
namespace {

// Counters and indices: the result is a double in any rounding mode.
std::optional<double> on_small_integers(Op op, double a, double b) {
  const auto is_small = [](double x) { return std::abs(x) < 0x1p26 && x == static_cast<int>(x); };
  if (!is_small(a) || !is_small(b)) return std::nullopt;
  switch (op) {
    case Op::Add: return a + b;
    case Op::Sub: return a - b;
    case Op::Mul: return a * b;
    default: return std::nullopt;
  }
}

// The values of a power that only integer exponents give: those of a negative base, and 0^0.
Interval powers_by_integers(Interval base, Interval exponent) {
  const Interval integers = integers_in(exponent);
  base = intersect(base, {-kInfinity, 0});
  if (integers.is_point()) return evaluate(Op::PowInt, base, integers);
  const Interval size = evaluate(Op::Pow, -base, integers);
  const bool has_one = !base.is_empty() && integers.contains(0);
  return hull(hull(size, -size), has_one ? Interval::point(1) : Interval::empty());
}

Interval by_kernel(Op op, Interval a, Interval b) {
  std::array<std::array<double, kWidestVector>, 4> bounds{};
  const Column x{bounds[0].data(), bounds[1].data()}, y{bounds[2].data(), bounds[3].data()};
  const RoundUpward upward;
  kernels().fill(x, a, 1);
  kernels().fill(y, b, 1);
  kernels().forward[std::to_underlying(op)]({x, x, y, {}, b, 1});
  return x.get(0);
}

Interval enclosure_of(Op op, const Number& a, const Number& b, Enclosure method) {
  // The other kernels give the tightest enclosure too.
  const bool may_differ = (op >= Op::Exp && op <= Op::Atanh) || op == Op::Pow || op == Op::Atan2 ||
                          (op == Op::PowInt && b.lo() != 2);
  const bool takes_kernel =
      may_differ && method == Enclosure::AsOnBlocks && (a.is_measured() || b.is_measured());
  const Interval image = takes_kernel ? by_kernel(op, a.enclosure(), b.enclosure())
                                      : evaluate(op, a.enclosure(), b.enclosure());
  if (op != Op::Pow || a.lo() > 0 || !may_be_integer(b)) return image;
  return hull(image, powers_by_integers(a.enclosure(), b.enclosure()));
}

// A long computation would otherwise be remembered whole.
const NumberTerm* record_of(Op op, const Number& a, const Number& b) {
  const auto size_of = [](const Number& number) -> std::size_t {
    const NumberTerm* term = NumberAlgebra::any_term_of(number);
    return term != nullptr ? term->size : 0;
  };
  const std::size_t size = 1 + size_of(a) + size_of(b);
  if (size > kMaxRememberedOperations) return new NumberTerm;
  auto* const term = new OperationTerm(op, a, b);
  term->size = size;
  return term;
}

// For a range and one real, or a sum of ranges: each end of the result comes from ends alone.
std::optional<Number> from_ends(Op op, const Number& a, const Number& b) {
  const auto pairing = [&](const Number& first, const Number& last, const Number& with_first,
                           const Number& with_last) {
    const auto end = [&](const Number& x, const Number& y) { return evaluate(op, x, y); };
    return NumberAlgebra::with_ends(end(first, with_first), end(last, with_last));
  };
  switch (op) {
    case Op::Neg: return pairing(a.upper(), a.lower(), b, b);
    case Op::Add:
    case Op::Min:
    case Op::Max: return pairing(a.lower(), a.upper(), b.lower(), b.upper());
    case Op::Sub: return pairing(a.lower(), a.upper(), b.upper(), b.lower());
    case Op::Mul:
      if (!a.is_range()) return from_ends(op, b, a);
      [[fallthrough]];
    case Op::Div:
      if (b.is_range() || b.enclosure().contains(0)) return std::nullopt;
      return b.lo() > 0 ? pairing(a.lower(), a.upper(), b, b) : pairing(a.upper(), a.lower(), b, b);
    default: return std::nullopt;
  }
}

// Enclosures of some members of a number: those at which operations tend to have their extrema.
std::vector<Interval> sample_members(const Number& number) {
  if (!number.is_range()) return {number.enclosure()};
  const Interval certain = number.certain_part();
  if (certain.is_empty()) return {};
  std::vector<Interval> members{Interval::point(std::max(certain.lo, -kLargest)),
                                Interval::point(std::min(certain.hi, kLargest))};
  if (certain.lo < 0 && 0 < certain.hi) members.push_back({0, 0});
  return members;
}

// A continuous image of a range is a range, whose ends lie beyond the image of any member.
Number image_of_ranges(Op op, const Number& a, const Number& b, Interval image) {
  const bool is_tight = image.is_bounded() && a.enclosure().is_bounded() &&
                        b.enclosure().is_bounded() && !a.is_measured() && !b.is_measured();
  if (const std::optional<Number> exact = is_tight ? from_ends(op, a, b) : std::nullopt)
    return *exact;
  Interval lower = image, upper = image;
  for (const Interval x : sample_members(a)) {
    for (const Interval y : sample_members(b)) {
      const Interval member = evaluate(op, x, y);
      lower.hi = std::min(lower.hi, member.hi);
      upper.lo = std::max(upper.lo, member.lo);
    }
  }
  // The extrema of a wave lie between the samples. Its enclosure is the tightest there is, so each
  // is less than a double away.
  if (const Interval certain = a.certain_part(); op == Op::Sin || op == Op::Cos) {
    const Interval reached = evaluate(op, certain);
    lower.hi = std::min(lower.hi, next_up(reached.lo));
    upper.lo = std::max(upper.lo, next_down(reached.hi));
  }
  return NumberAlgebra::with_ends(lower, upper);
}

Number where_defined(Op op, const Number& a, const Number& b, Enclosure method) {
  if (a.is_exact() && b.is_exact()) {
    if (const std::optional<double> small = on_small_integers(op, a.lo(), b.lo())) return *small;
    if (op == Op::Neg) return -a.lo();
    if (op == Op::Min || op == Op::Max)
      return op == Op::Min ? std::min(a.lo(), b.lo()) : std::max(a.lo(), b.lo());
  }
  const Interval image = enclosure_of(op, a, b, method);
  if (image.is_empty()) return Number::empty().maybe_undefined();
  const bool are_rational = NumberAlgebra::is_rational(a) && NumberAlgebra::is_rational(b);
  const bool is_plain = is_continuous(op, a.enclosure(), b.enclosure());
  if (are_rational && !(is_plain && image.is_point()) && !a.is_measured() && !b.is_measured()) {
    if (const std::optional<Rational> exact =
            evaluate_exactly(op, NumberAlgebra::rational_of(a), NumberAlgebra::rational_of(b)))
      return NumberAlgebra::from_rational(*exact);
  }
  if (!is_plain && !is_defined(op, a.enclosure(), b.enclosure()))
    return Number::within(image).maybe_undefined();
  if (image.is_point()) return image.lo;
  if (a.is_one_real() && b.is_one_real() && !a.is_infinite() && !b.is_infinite()) {
    if (op == Op::Min || op == Op::Max) {
      const Orders orders = possible_orders(a, b);
      const Number& chosen = !orders.greater == (op == Op::Min) ? a : b;
      // A measured result keeps the enclosure that a block would give it.
      const bool may_choose = chosen.enclosure() == image || !(a.is_measured() || b.is_measured());
      if (may_choose && (!orders.less || !orders.greater)) return chosen;
    }
    return NumberAlgebra::described(image, record_of(op, a, b));
  }
  const bool has_range = a.is_range() || b.is_range();
  return has_range && is_plain ? image_of_ranges(op, a, b, image) : Number::within(image);
}

}  // namespace

Number evaluate(Op op, const Number& a, const Number& b, Enclosure method) {
  Number result = where_defined(op == Op::Pow && b.is_integer() ? Op::PowInt : op, a, b, method);
  result.may_be_undefined_ |= a.may_be_undefined_ || b.may_be_undefined_;
  result.is_measured_ = a.is_measured_ || b.is_measured_;
  return result;
}

}  // namespace pav
