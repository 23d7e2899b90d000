#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include "stdlib/interval/lanes.hpp"

namespace pav {

// Working memory from a stack that each thread keeps, so that nothing is allocated for each block.
// All that a `Scratch` hands out is given back when it ends, and it must be the thread's newest
// whenever it is asked for more.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  // Uninitialised.
  template <class Item>
  std::span<Item> array(std::size_t count) {
    return {static_cast<Item*>(allocate(count * sizeof(Item))), count};
  }

  template <class Item>
  std::span<Item> filled(std::size_t count, const Item& item) {
    const std::span<Item> items = array<Item>(count);
    std::fill(items.begin(), items.end(), item);
    return items;
  }

  // Uninitialised, with a vector of slack after the lanes: it lets `compress` overrun, and keeps
  // the columns from falling on the same sets of the cache.
  Columns columns(std::size_t count, std::size_t lanes) {
    const std::size_t stride = padded(lanes) + kWidestVector;
    return {array<double>(2 * count * stride).data(), stride};
  }
  Column column(std::size_t lanes) { return columns(1, lanes)[0]; }

 private:
  static void* allocate(std::size_t bytes);

  std::size_t segment_;
  std::size_t used_;
};

}  // namespace pav
