#include "stdlib/interval/number.hpp"

#include <bit>
#include <vector>

#include "stdlib/base/hash.hpp"
#include "stdlib/interval/decimal.hpp"

namespace pav {
namespace {

std::uint64_t digest_of(const Number& number) {
  return number.is_exact() ? mix(1, std::bit_cast<std::uint64_t>(number.lo())) : number.origin();
}

// Enclosures of some members of a number: those at which operations tend to have their extrema.
std::vector<Interval> sample_members(const Number& number) {
  if (!number.is_range()) return {number.enclosure()};
  const Interval lower = number.lower_end();
  const Interval upper = number.upper_end();
  // Ends that may be in the wrong order prove no member.
  if (lower.hi > upper.lo) return {};
  std::vector<Interval> members{Interval::point(std::max(lower.hi, -kLargest)),
                                Interval::point(std::min(upper.lo, kLargest))};
  if (lower.hi < 0 && 0 < upper.lo) members.push_back({0, 0});
  return members;
}

}  // namespace

Number Number::within(Interval enclosure) {
  Number number;
  number.value_ = enclosure;
  number.lower_end_hi_ = enclosure.hi;
  number.upper_end_lo_ = enclosure.lo;
  return number;
}

Number Number::spanning(Interval range) { return between(range.lo, range.hi); }

Number Number::between(const Number& lower, const Number& upper) {
  if (!(lower.lo() <= upper.hi()) || lower.lo() == kInfinity || upper.hi() == -kInfinity) {
    return empty();
  }
  const bool is_one_real = lower.origin_ != 0 && lower.origin_ == upper.origin_;
  if (is_one_real && lower.value_ == upper.value_) return lower;
  Number range;
  range.value_ = {lower.lo(), upper.hi()};
  range.lower_end_hi_ = lower.lower_end_hi_;
  range.upper_end_lo_ = upper.upper_end_lo_;
  return range;
}

std::optional<Number> Number::parse(std::string_view numeral) {
  const std::optional<Interval> enclosure = enclose_numeral(numeral);
  if (!enclosure) return std::nullopt;
  Number number = within(*enclosure);
  number.origin_ = hash_of(numeral);
  return number;
}

Number Number::pi() {
  Number number = within(Interval::pi());
  number.origin_ = 3;
  return number;
}

Number evaluate(Op op, const Number& a, const Number& b) {
  if (op == Op::Neg && a.is_exact()) return -a.lo();
  if (op == Op::Pow && b.is_integer()) op = Op::PowInt;
  if ((op == Op::Min || op == Op::Max) && a.is_exact() && b.is_exact()) {
    return op == Op::Min ? std::min(a.lo(), b.lo()) : std::max(a.lo(), b.lo());
  }
  Number result = Number::within(evaluate(op, a.enclosure(), b.enclosure()));
  if (result.is_exact() || result.is_empty()) return result;
  if (!a.is_range() && !b.is_range()) {
    if (digest_of(a) != 0 && digest_of(b) != 0) {
      result.origin_ = mix(mix(static_cast<std::uint64_t>(op) + 4, digest_of(a)), digest_of(b));
    }
    return result;
  }
  // A continuous image of a range is a range, whose ends lie beyond the image of any member.
  if (!is_continuous(op, a.enclosure(), b.enclosure())) return result;
  for (const Interval x : sample_members(a)) {
    for (const Interval y : sample_members(b)) {
      const Interval image = evaluate(op, x, y);
      result.lower_end_hi_ = std::min(result.lower_end_hi_, image.hi);
      result.upper_end_lo_ = std::max(result.upper_end_lo_, image.lo);
    }
  }
  return result;
}

std::string to_string(const Number& number) {
  return number.is_exact() ? format_double(number.lo()) : format_interval(number.enclosure());
}

}  // namespace pav
