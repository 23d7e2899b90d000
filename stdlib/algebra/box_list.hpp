// Boxes stored by row, which is how set algebra reads them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <span>
#include <vector>

#include "stdlib/algebra/rows.hpp"
#include "stdlib/subpaving/subpaving.hpp"

namespace pav::algebra {

using BoxId = std::uint32_t;
inline constexpr BoxId kNoBox = static_cast<BoxId>(-1);

class BoxList {
 public:
  explicit BoxList(std::size_t dimension) : dimension_(dimension) {}

  // The boxes with their sides in the order of `axes`, which must match their own.
  BoxList(const Subpaving& boxes, const Axes* axes);

  std::size_t dimension() const { return dimension_; }
  BoxId size() const { return size_; }
  bool empty() const { return size_ == 0; }
  Interval* operator[](std::size_t box) { return sides_.get() + box * dimension_; }
  const Interval* operator[](std::size_t box) const { return sides_.get() + box * dimension_; }

  // Throws an `Error` at the memory limit.
  void reserve(std::size_t count);

  // A new last row, for the caller to fill.
  Interval* add() {
    if (size_ == capacity_) reserve(std::size_t{size_} + size_ / 2 + 16);
    return (*this)[size_++];
  }
  void add(const Interval* box) { std::copy_n(box, dimension_, add()); }
  void append(const BoxList& other);
  void truncate(BoxId count) { size_ = count; }

  // Keeps, in order, the boxes whose position passes the test.
  template <class Test>
  void keep_if(Test test) {
    BoxId kept = 0;
    for (BoxId i = 0; i < size_; ++i) {
      if (!test(i)) continue;
      if (kept != i) std::copy_n((*this)[i], dimension_, (*this)[kept]);
      ++kept;
    }
    size_ = kept;
  }

  BoxList flats() const;

  Subpaving to_subpaving(const Axes* axes) const;

 private:
  // `realloc` grows a large block without copying it, and room that is never used costs nothing.
  struct Free {
    void operator()(Interval* sides) const { std::free(sides); }
  };

  std::size_t dimension_;
  BoxId size_ = 0;
  BoxId capacity_ = 0;
  std::unique_ptr<Interval, Free> sides_;
};

// The axes of `a`. Throws an `Error` if it holds parallelepipeds.
const Axes* box_axes(const Subpaving& a);

// The axes of a result. Throws an `Error` that names both lists unless they match.
const Axes* common_axes(const Subpaving& a, const Subpaving& b);

// Throws an `Error` unless a result of `count` boxes fits within the memory limit.
void require_boxes(double count, std::size_t dimension);

}  // namespace pav::algebra
