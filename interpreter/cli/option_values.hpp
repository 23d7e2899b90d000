// The values that options take. Each parser throws a `UsageError` that says what is wanted.
#pragma once

#include <string>
#include <string_view>

#include "interpreter/cli/options.hpp"

namespace pav {

std::size_t parse_thread_count(const std::string& text);
std::uint64_t parse_seed(const std::string& text);
double parse_time_limit(const std::string& text);
std::size_t parse_memory_limit(const std::string& text);
SimdLevel parse_simd_level(const std::string& text);
ModelFormat parse_realpaver_version(const std::string& text);

// The text itself, so that the decimal can be enclosed like a literal.
std::string parse_eps(const std::string& text);

// Such as "scalar, sse4, avx2".
std::string list_simd_levels();

}  // namespace pav
