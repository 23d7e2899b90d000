// Columns of intervals, one lane for each box of a block, and sets of lanes.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "stdlib/interval/interval.hpp"

namespace pav {

// The most lanes that a kernel takes at once.
inline constexpr std::size_t kBlockLanes = 128;

// Kernels work on whole vectors, so they read and write a column up to the next multiple of this.
inline constexpr std::size_t kWidestVector = 8;

constexpr std::size_t padded(std::size_t lanes) {
  return (lanes + kWidestVector - 1) / kWidestVector * kWidestVector;
}

// The lower bounds are negated, so that rounding upward widens both sides.
struct Column {
  double* neg_lo = nullptr;
  double* hi = nullptr;

  Interval get(std::size_t lane) const { return {-neg_lo[lane], hi[lane]}; }
  void set(std::size_t lane, Interval value) const {
    neg_lo[lane] = -value.lo;
    hi[lane] = value.hi;
  }
  Column from(std::size_t lane) const { return {neg_lo + lane, hi + lane}; }
  Column negated() const { return {hi, neg_lo}; }
};

// A chunk has too many short columns for the processor to notice that they are read in order.
inline void prefetch(Column column, std::size_t lane) {
  __builtin_prefetch(column.neg_lo + lane, 0, 2);
  __builtin_prefetch(column.hi + lane, 0, 2);
}

// Columns at equal distances.
struct Columns {
  double* data = nullptr;
  std::size_t stride = 0;

  Column operator[](std::size_t index) const {
    return {data + 2 * index * stride, data + (2 * index + 1) * stride};
  }
  Columns from_lane(std::size_t lane) const { return {data + lane, stride}; }
  Columns from_column(std::size_t index) const { return {data + 2 * index * stride, stride}; }
};

class LaneMask {
 public:
  __extension__ using Bits = unsigned __int128;

  constexpr LaneMask() = default;
  constexpr explicit LaneMask(Bits bits) : bits_(bits) {}
  static constexpr LaneMask first(std::size_t count) {
    return LaneMask(count >= kBlockLanes ? ~Bits{0} : (Bits{1} << count) - 1);
  }

  Bits bits() const { return bits_; }
  bool any() const { return bits_ != 0; }
  bool none() const { return bits_ == 0; }
  bool has(std::size_t lane) const { return (bits_ >> lane & 1) != 0; }
  void add(std::size_t lane) { bits_ |= Bits{1} << lane; }
  void remove(std::size_t lane) { bits_ &= ~(Bits{1} << lane); }
  std::size_t count() const { return std::popcount(low()) + std::popcount(high()); }

  LaneMask operator&(LaneMask other) const { return LaneMask(bits_ & other.bits_); }
  LaneMask operator|(LaneMask other) const { return LaneMask(bits_ | other.bits_); }
  LaneMask operator-(LaneMask other) const { return LaneMask(bits_ & ~other.bits_); }
  LaneMask& operator&=(LaneMask other) { return *this = *this & other; }
  LaneMask& operator|=(LaneMask other) { return *this = *this | other; }
  LaneMask& operator-=(LaneMask other) { return *this = *this - other; }
  bool operator==(const LaneMask&) const = default;

  // A mask is its own iterator over its lanes, in increasing order.
  LaneMask begin() const { return *this; }
  static LaneMask end() { return {}; }
  std::size_t operator*() const {
    return low() != 0 ? std::countr_zero(low()) : 64 + std::countr_zero(high());
  }
  void operator++() { bits_ &= bits_ - 1; }

 private:
  std::uint64_t low() const { return static_cast<std::uint64_t>(bits_); }
  std::uint64_t high() const { return static_cast<std::uint64_t>(bits_ >> 64); }
  Bits bits_ = 0;
};

}  // namespace pav
