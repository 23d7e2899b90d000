#include "stdlib/interval/simd.hpp"

#include <hwy/detect_targets.h>

#include <array>
#include <cstdint>

#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || defined(__ASSOCIATIVE_MATH__) || \
    defined(__RECIPROCAL_MATH__)
#error "Bounds would be false under -ffast-math, -Ofast or their parts; remove them from CXXFLAGS."
#endif

namespace pav {
namespace {

// Highway's own test lives in its shared library, whose loading alone takes milliseconds.
std::vector<SimdLevel> levels_of_processor() {
  std::vector<SimdLevel> levels{SimdLevel::Scalar};
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("sse4.2") || !__builtin_cpu_supports("pclmul") ||
      !__builtin_cpu_supports("aes")) {
    return levels;
  }
  levels.push_back(SimdLevel::Sse4);
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
      !__builtin_cpu_supports("bmi") || !__builtin_cpu_supports("bmi2")) {
    return levels;
  }
  levels.push_back(SimdLevel::Avx2);
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512cd")) {
    levels.push_back(SimdLevel::Avx512);
  }
#elif defined(__aarch64__)
  levels.push_back(SimdLevel::Neon);
#endif
  return levels;
}

// Highway leaves out a target that it knows this compiler to get wrong.
bool is_compiled(SimdLevel level) {
  constexpr std::array<std::int64_t, 5> kTargets{HWY_SCALAR, HWY_SSE4, HWY_AVX2, HWY_AVX3,
                                                 PAV_HWY_NEON};
  return (kTargets.at(static_cast<std::size_t>(level)) & HWY_TARGETS) != 0;
}

}  // namespace

SimdLevel detail::simd_level = supported_simd_levels().back();

std::string_view name_of(SimdLevel level) {
  constexpr std::array<std::string_view, 5> kNames{"scalar", "sse4", "avx2", "avx512", "neon"};
  return kNames.at(static_cast<std::size_t>(level));
}

std::vector<SimdLevel> supported_simd_levels() {
  std::vector<SimdLevel> levels = levels_of_processor();
  std::erase_if(levels, [](SimdLevel level) { return !is_compiled(level); });
  return levels;
}

}  // namespace pav
