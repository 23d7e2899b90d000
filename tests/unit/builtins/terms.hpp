// Formulas and constraints twice over: as Pav text, and as functions that MPFR evaluates.
#pragma once

#include <functional>

#include "tests/unit/builtins/real.hpp"
#include "tests/unit/support.hpp"

namespace pav::testing {

// The integer variable is k. No formula mentions `tag`, which tells boxes apart.
inline constexpr std::array kNames{"x", "y", "z", "k", "tag"};
enum Axis : std::uint8_t { X, Y, Z, K, Tag };

using Point = std::array<Real, kNames.size()>;

struct Term {
  Term(Axis axis);
  Term(double constant);
  Term(std::string text, std::function<Real(const Point&)> at)
      : text(std::move(text)), at(std::move(at)) {}

  std::string text;
  std::function<Real(const Point&)> at;
};

struct Claim {
  std::string text;
  std::function<Truth(const Point&)> at;
};

// A numeral that is exactly `x`.
std::string exactly(double x);

Term decimal(const std::string& numeral);
Term pi();
Term apply(Op op, const Term& a);
Term apply(Op op, const Term& a, const Term& b);
Term choice(const Claim& condition, const Term& then, const Term& otherwise);

// `relation` is one of the six comparisons, as Pav spells it.
Claim compare(const Term& a, const std::string& relation, const Term& b);
Claim member(const Term& a, const Term& lo, const Term& hi);

Claim operator&&(const Claim& a, const Claim& b);
Claim operator||(const Claim& a, const Claim& b);
Claim operator!(const Claim& a);

inline Term operator+(const Term& a, const Term& b) { return apply(Op::Add, a, b); }
inline Term operator-(const Term& a, const Term& b) { return apply(Op::Sub, a, b); }
inline Term operator*(const Term& a, const Term& b) { return apply(Op::Mul, a, b); }
inline Term operator/(const Term& a, const Term& b) { return apply(Op::Div, a, b); }
inline Term square(const Term& a) { return apply(Op::Sqr, a); }

inline const Term x(X), y(Y), z(Z), k(K);

// Random terms and claims, many of which sit on an edge at one planted point.
class Generator {
 public:
  enum class Numbers : std::uint8_t { Tame, Wild };

  Generator(Random& random, std::vector<Axis> axes, Numbers numbers = Numbers::Tame);

  bool is_wild() const { return numbers_ == Numbers::Wild; }
  const Point& planted() const { return planted_; }
  double planted(Axis axis) const { return planted_[axis].enclosure().lo; }

  double number();

  // Of all the functions, with `if` and interval constants.
  Term term(int depth);
  // With no interval constant, so that it is one function.
  Term definite_term(int depth);
  // Infinitely differentiable everywhere.
  Term smooth_term(int depth);

  Claim claim(int depth);
  Claim definite_claim(int depth);

  // Compares a term with its own value at the planted point.
  Claim planted_claim(const std::string& relation);

 private:
  Term variable();
  Term constant();
  Term power(int depth);
  Claim against_own_value(const Term& left, const std::string& relation) const;

  Random& random_;
  std::vector<Axis> axes_;
  Numbers numbers_;
  Point planted_;
  bool is_definite_ = false;
};

inline Generator::Numbers any_numbers(Random& random) {
  return random.one_in(3) ? Generator::Numbers::Wild : Generator::Numbers::Tame;
}

}  // namespace pav::testing
