// The instruction set that vector kernels run on, chosen at run time.
#pragma once

#include <string_view>
#include <vector>

namespace pav {

enum class SimdLevel { Scalar, Sse4, Avx2, Avx512, Neon };

std::string_view name_of(SimdLevel level);

// Those that this build has and this machine runs, the best last.
std::vector<SimdLevel> supported_simd_levels();

namespace detail {
extern SimdLevel simd_level;
}

// The best level, unless another was set. Set it only while no kernel is running.
inline SimdLevel simd_level() { return detail::simd_level; }
inline void set_simd_level(SimdLevel level) { detail::simd_level = level; }

}  // namespace pav

// In a file that Highway compiles once for each level: the current level's instance of `name`.
#define PAV_AT_SIMD_LEVEL(name)                                                \
  (*std::array<decltype(HWY_CHOOSE_FALLBACK(name)), 5>{                        \
      HWY_CHOOSE_FALLBACK(name), HWY_CHOOSE_SSE4(name), HWY_CHOOSE_AVX2(name), \
      HWY_CHOOSE_AVX3(name), PAV_CHOOSE_NEON(name)}[static_cast<int>(::pav::simd_level())])
