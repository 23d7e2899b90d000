#include "tests/unit/interval/hard_arguments.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stdlib/interval/big_float.hpp"
#include "tests/unit/support.hpp"

namespace pav::testing {
namespace {

using Numbers = std::vector<double>;

constexpr int kFirstBinade = -1074;
constexpr int kLastBinade = 1023;
constexpr double kLogOfLargest = 709.782712893384;
constexpr double kLogOfLeastNormal = -708.3964185322641;
constexpr double kLogOfSmallest = -744.4400719213812;

void add_with_neighbours(Numbers& numbers, double x) {
  numbers.insert(numbers.end(), {std::nextafter(x, 0), x, std::nextafter(x, kLargest)});
}

// Numbers on both sides of x, at every relative distance.
void add_approach(Numbers& numbers, double x, Random& random) {
  add_with_neighbours(numbers, x);
  for (int bits = 1; bits <= 52; ++bits) {
    const double step = std::ldexp(x, -bits);
    numbers.insert(numbers.end(), {x - step, x + step});
    for (long trial = 0; trial < trials(2); ++trial)
      numbers.push_back(x + step * random.uniform(-1, 1));
  }
}

// Where SLEEF or the kernels change their method, and where a result overflows or underflows.
Numbers landmarks(Random& random) {
  Numbers numbers{0};
  for (const double x : {kSmallest,
                         0x1p-1024,
                         0x1p-1022,
                         1e-150,
                         0x1p-53,
                         0x1p-26,
                         0.5,
                         0.75,
                         1.0,
                         1.5,
                         3.0,
                         15.0,
                         18.714973875,
                         -kLogOfLeastNormal,
                         700.0,
                         709.0,
                         709.78271114955743,
                         kLogOfLargest,
                         710.0,
                         710.4758600739439,
                         711.0,
                         -kLogOfSmallest,
                         745.1332191019411,
                         1000.0,
                         0x1p19,
                         0x1p26,
                         0x1p23 * M_PI,
                         0x1p24 * M_PI,
                         0x1p31 * M_LN2,
                         1e14,
                         1e15,
                         0x1p53,
                         1e150,
                         0x1p512,
                         kLargest,
                         M_PI / 4,
                         M_PI / 2,
                         M_PI}) {
    add_approach(numbers, x, random);
  }
  return numbers;
}

// A logarithm splits its argument at 3/4 of a power of two.
void add_each_binade(Numbers& numbers, Random& random) {
  for (int binade = kFirstBinade; binade <= kLastBinade; ++binade) {
    add_with_neighbours(numbers, std::ldexp(1, binade));
    add_with_neighbours(numbers, std::ldexp(1.5, binade));
    for (long trial = 0; trial < trials(std::abs(binade) < 64 ? 16 : 1); ++trial)
      numbers.push_back(std::ldexp(random.uniform(1, 2), binade));
  }
}

// The denominators below 2^53 of the convergents of `ratio`, which is used up. No smaller multiple
// of the ratio comes nearer to an integer than one of these does.
Numbers best_multipliers(mpfr_ptr ratio) {
  Numbers multipliers{0, 1};
  for (;;) {
    mpfr_frac(ratio, ratio, MPFR_RNDN);
    mpfr_ui_div(ratio, 1, ratio, MPFR_RNDN);
    const double term = std::floor(mpfr_get_d(ratio, MPFR_RNDD));
    const double next = term * multipliers.back() + multipliers.end()[-2];
    if (next >= 0x1p53) return multipliers;
    multipliers.push_back(next);
  }
}

using MpfrConstant = int (*)(mpfr_ptr, mpfr_rnd_t);

// In each binade, the doubles nearest to a multiple of `constant` / 2^halvings. While doubles are
// closer together than 1, also some at every greater distance.
void add_near_multiples(Numbers& numbers, MpfrConstant constant, int halvings, int last_binade) {
  for (int binade = -2; binade <= last_binade; ++binade) {
    const int ulp = binade - 52;
    BigFloat ratio(0, 400 + binade);
    constant(ratio.get(), MPFR_RNDN);
    mpfr_ui_div(ratio.get(), 1, ratio.get(), MPFR_RNDN);
    mpfr_mul_2si(ratio.get(), ratio.get(), ulp + halvings, MPFR_RNDN);
    const Numbers best = best_multipliers(ratio.get());
    for (std::size_t i = ulp < 0 ? 1 : best.size() - 1; i < best.size(); ++i) {
      const double step = best[i], before = best[i - 1];
      numbers.push_back(std::ldexp(step, ulp));
      if (ulp >= 0) continue;
      for (const double start : {0.0, before}) {
        numbers.push_back(std::ldexp(start + step * std::ceil((0x1p52 - start) / step), ulp));
        numbers.push_back(std::ldexp(start + step * std::floor((0x1p53 - start) / step), ulp));
      }
    }
  }
}

void add_angles(Numbers& numbers, Random& random) {
  for (int halvings = 0; halvings <= 2; ++halvings)
    add_near_multiples(numbers, mpfr_const_pi, halvings, halvings == 1 ? kLastBinade : 53);
  for (int k = 1; k <= 24; ++k) add_approach(numbers, k * M_PI / 4, random);
  for (int k = 1; k <= 1000; ++k) add_with_neighbours(numbers, k * M_PI / 2);
}

// An exponential is reduced by multiples of log 2.
void add_exponents(Numbers& numbers) {
  add_near_multiples(numbers, mpfr_const_log2, 1, 10);
  for (int k = 1; k <= 2 * 1076; ++k) add_with_neighbours(numbers, k * M_LN2 / 2);
}

// An inverse hyperbolic function takes a logarithm, of a number that these put where it is split.
void add_hyperbolic_edges(Numbers& numbers) {
  for (int binade = 0; binade <= 520; ++binade) {
    const double edge = std::ldexp(1.5, binade);
    for (const double x : {(edge - 1 / edge) / 2, (edge + 1 / edge) / 2, (edge - 1) / (edge + 1)})
      add_with_neighbours(numbers, x);
  }
}

std::vector<Arguments> for_one_operand(Op op, Random& random) {
  Numbers numbers = landmarks(random);
  add_each_binade(numbers, random);
  if (op == Op::Sin || op == Op::Cos || op == Op::Tan) add_angles(numbers, random);
  if (op == Op::Exp || op == Op::Sinh || op == Op::Cosh || op == Op::Tanh) add_exponents(numbers);
  if (op == Op::Asinh || op == Op::Acosh || op == Op::Atanh) add_hyperbolic_edges(numbers);
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  std::vector<Arguments> all;
  for (const double x : numbers) all.push_back({x});
  for (const double x : numbers) all.push_back({-x});
  return all;
}

// x^y is exp(y log x), so the error of log x is magnified most where the result is nearly out of
// range, and is itself greatest where x is near 3/4 or 3/2.
std::vector<Arguments> for_power(Random& random) {
  Numbers bases;
  for (const double x : {0.75, 1.0, 1.5, 3.0, kSmallest, 0x1p-1022, kLargest})
    add_approach(bases, x, random);
  for (long trial = 0; trial < trials(500); ++trial) {
    bases.insert(bases.end(), {random.uniform(0.74, 0.75), random.uniform(1.48, 1.5)});
    bases.push_back(std::abs(random.awkward()));
  }
  const Numbers edges = landmarks(random);
  std::vector<Arguments> all;
  for (const double x : bases) {
    const double half_way = (static_cast<double>(random.below(2100)) - 1075.5) * M_LN2;
    for (const double log_of_result :
         {kLogOfLargest, kLogOfLeastNormal, kLogOfSmallest, -1000.0, half_way, half_way / 3,
          random.uniform(600, 710), random.uniform(-746, -600), random.uniform(-130, 130),
          random.awkward()}) {
      all.push_back({x, log_of_result / std::log(x)});
    }
    const double edge = edges[random.below(edges.size())];
    all.insert(all.end(), {{x, edge}, {x, -edge}, {edge, random.awkward()}});
  }
  return all;
}

// The quotient is near 1, where the operands change roles, or it overflows or underflows.
std::vector<Arguments> for_angle(Random& random) {
  Numbers sizes = landmarks(random), ratios;
  add_approach(ratios, 1, random);
  for (int binade = kFirstBinade; binade <= kLastBinade; ++binade)
    sizes.push_back(std::ldexp(random.uniform(1, 2), binade));
  const auto any_of = [&](const Numbers& numbers) { return numbers[random.below(numbers.size())]; };
  const auto either_sign = [&](double x) { return random.one_in(2) ? x : -x; };
  std::vector<Arguments> all;
  for (const double a : sizes) {
    const std::array others{a * any_of(sizes), any_of(sizes), any_of(sizes), 0.0};
    for (const double b : {a * any_of(ratios), others[random.below(others.size())]}) {
      all.push_back({either_sign(a), either_sign(b)});
      if (random.one_in(2)) std::swap(all.back().x, all.back().y);
    }
  }
  return all;
}

}  // namespace

std::vector<Arguments> hard_arguments(Op op) {
  Random random(4);
  std::vector<Arguments> all = op == Op::Pow     ? for_power(random)
                               : op == Op::Atan2 ? for_angle(random)
                                                 : for_one_operand(op, random);
  std::erase_if(all, [](Arguments a) { return !std::isfinite(a.x) || !std::isfinite(a.y); });
  return all;
}

}  // namespace pav::testing
