#include "stdlib/interval/simd.hpp"

#include <array>

namespace pav {

SimdLevel detail::simd_level = supported_simd_levels().back();

std::string_view name_of(SimdLevel level) {
  constexpr std::array<std::string_view, 5> kNames{"scalar", "sse4", "avx2", "avx512", "neon"};
  return kNames.at(static_cast<std::size_t>(level));
}

// Highway's own test lives in its shared library, whose loading alone takes milliseconds.
std::vector<SimdLevel> supported_simd_levels() {
  std::vector<SimdLevel> levels{SimdLevel::Scalar};
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("sse4.2") || !__builtin_cpu_supports("pclmul") ||
      !__builtin_cpu_supports("aes")) {
    return levels;
  }
  levels.push_back(SimdLevel::Sse4);
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
      !__builtin_cpu_supports("bmi2")) {
    return levels;
  }
  levels.push_back(SimdLevel::Avx2);
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512bw")) {
    levels.push_back(SimdLevel::Avx512);
  }
#elif defined(__aarch64__)
  levels.push_back(SimdLevel::Neon);
#endif
  return levels;
}

}  // namespace pav
