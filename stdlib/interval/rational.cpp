#include "stdlib/interval/rational.hpp"

#include <cctype>
#include <charconv>
#include <string>

#include "stdlib/base/limits.hpp"
#include "stdlib/interval/big_float.hpp"

namespace pav {
namespace {

std::size_t bits_of(const Rational& x) {
  return std::max(mpz_sizeinbase(x.get_num_mpz_t(), 2), mpz_sizeinbase(x.get_den_mpz_t(), 2));
}

std::optional<Rational> if_small(std::optional<Rational> x) {
  if (x && bits_of(*x) > kMaxRationalBits) x.reset();
  return x;
}

// It may pass the limit of size, but only by a small factor.
std::optional<Rational> raised(const Rational& base, double n) {
  const double least_bits = static_cast<double>(std::max<std::size_t>(bits_of(base) - 1, 1));
  if ((base == 0 && n < 0) || least_bits * std::abs(n) > kMaxRationalBits) return std::nullopt;
  const auto count = static_cast<unsigned long>(std::abs(n));
  Rational power;
  mpz_pow_ui(power.get_num_mpz_t(), base.get_num_mpz_t(), count);
  mpz_pow_ui(power.get_den_mpz_t(), base.get_den_mpz_t(), count);
  return n < 0 ? Rational(1 / power) : power;
}

std::optional<Rational> exact_root(const Rational& x) {
  if (mpz_perfect_square_p(x.get_num_mpz_t()) == 0 || mpz_perfect_square_p(x.get_den_mpz_t()) == 0)
    return std::nullopt;
  return Rational(sqrt(x.get_num()), sqrt(x.get_den()));
}

Rational rounded_down(const Rational& x) {
  Rational integer;
  mpz_fdiv_q(integer.get_num_mpz_t(), x.get_num_mpz_t(), x.get_den_mpz_t());
  return integer;
}

std::optional<Rational> at_any_size(Op op, const Rational& a, const Rational& b) {
  switch (op) {
    case Op::Neg: return -a;
    case Op::Sqr: return a * a;
    case Op::Sqrt: return exact_root(a);
    case Op::Abs: return abs(a);
    case Op::Sign: return sgn(a);
    case Op::Floor: return rounded_down(a);
    case Op::Ceil: return -rounded_down(-a);
    case Op::IsPositive: return a > 0 ? 1 : 0;
    case Op::IsNonNegative: return a >= 0 ? 1 : 0;
    case Op::PowInt: return raised(a, b.get_d());
    case Op::Add: return a + b;
    case Op::Sub: return a - b;
    case Op::Mul: return a * b;
    case Op::Div: return b == 0 ? std::nullopt : std::optional<Rational>(a / b);
    case Op::Min: return std::min(a, b);
    case Op::Max: return std::max(a, b);
    default: return std::nullopt;
  }
}

// Takes it off the front of `text`; returns whether it was a minus.
bool take_sign(std::string_view& text) {
  const bool is_negative = text.starts_with('-');
  if (is_negative || text.starts_with('+')) text.remove_prefix(1);
  return is_negative;
}

std::optional<double> parse_exponent(std::string_view text) {
  const bool is_negative = take_sign(text);
  unsigned size = 0;
  const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), size);
  if (failure != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return is_negative ? -static_cast<double>(size) : size;
}

}  // namespace

std::optional<Rational> parse_rational(std::string_view numeral) {
  const bool is_negative = take_sign(numeral);
  const bool is_hex = numeral.starts_with("0x") || numeral.starts_with("0X");
  if (is_hex) numeral.remove_prefix(2);
  const std::size_t mark = numeral.find_first_of(is_hex ? "pP" : "eE");
  std::optional<double> exponent = 0;
  if (mark != std::string_view::npos) exponent = parse_exponent(numeral.substr(mark + 1));
  std::string digits(numeral.substr(0, mark));
  if (!exponent || digits.size() > kMaxRationalBits) return std::nullopt;
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    *exponent -= static_cast<double>(digits.size() - point) * (is_hex ? 4 : 1);
  }
  // GMP would skip white space, and take another sign.
  const auto is_digit = [](unsigned char c) { return std::isxdigit(c) != 0; };
  Rational mantissa;
  if (!std::ranges::all_of(digits, is_digit) ||
      mantissa.get_num().set_str(digits, is_hex ? 16 : 10) != 0)
    return std::nullopt;
  const std::optional<Rational> scale = raised(is_hex ? 2 : 10, *exponent);
  if (!scale) return std::nullopt;
  return if_small(Rational(mantissa * *scale * (is_negative ? -1 : 1)));
}

std::optional<Rational> evaluate_exactly(Op op, const Rational& a, const Rational& b) {
  return if_small(at_any_size(op, a, b));
}

// Two roundings in one direction are one rounding in that direction.
Interval enclose(const Rational& x) {
  BigFloat below;
  const bool fits = mpfr_set_q(below.get(), x.get_mpq_t(), MPFR_RNDD) == 0;
  const double lo = below.to_double(MPFR_RNDD);
  return {lo, fits && below.to_double(MPFR_RNDU) == lo ? lo : next_up(lo)};
}

}  // namespace pav
