#pragma once

#include <bit>
#include <cstdint>

#include "stdlib/algebra/box_list.hpp"

namespace pav::algebra {

// Joins boxes until no two form a box. They must not be flat, nor overlap.
void merge_neighbours(BoxList& boxes);

// Use the high bits. Adding zero makes the two zeros alike.
inline std::uint64_t hash_coordinate(double x, std::size_t axis) {
  std::uint64_t bits = (std::bit_cast<std::uint64_t>(x + 0.0) + axis) * 0x9E3779B97F4A7C15U;
  bits ^= bits >> 32;
  return bits * 0xD6E8FEB86659FD93U;
}

}  // namespace pav::algebra
