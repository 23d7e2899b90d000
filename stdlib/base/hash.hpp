// Digests that are the same on every machine.
#pragma once

#include <bit>
#include <cstdint>
#include <string_view>

namespace pav {

inline std::uint64_t mix(std::uint64_t digest, std::uint64_t item) {
  digest = (std::rotl(digest, 23) ^ item) * 0x9e3779b97f4a7c15;
  digest = (digest ^ digest >> 31) * 0xbf58476d1ce4e5b9;
  return digest ^ digest >> 29;
}

inline std::uint64_t hash_of(std::string_view text) {
  std::uint64_t digest = 2;
  for (const char character : text) digest = mix(digest, static_cast<unsigned char>(character));
  return digest;
}

}  // namespace pav
