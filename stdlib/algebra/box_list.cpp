#include "stdlib/algebra/box_list.hpp"

#include <fmt/core.h>

#include <new>

#include "stdlib/base/error.hpp"
#include "stdlib/base/memory.hpp"
#include "stdlib/base/stop.hpp"

namespace pav::algebra {

BoxList::BoxList(const Subpaving& boxes, const Axes* axes) : dimension_(axes->dimension()) {
  if (boxes.empty()) return;
  if (dimension_ == 0) throw Error("a set operation needs boxes with at least one axis");
  const std::vector<std::size_t> positions = axes->positions_in(*boxes.axes());
  reserve(boxes.size());
  for (const Slice& slice : boxes.slices()) {
    poll_abort();
    for (std::size_t k = 0; k < dimension_; ++k) {
      const Column column = slice.boxes[positions[k]];
      for (std::size_t lane = 0; lane < slice.boxes.count; ++lane) {
        (*this)[size_ + lane][k] = column.get(lane);
      }
    }
    size_ += slice.boxes.count;
  }
}

void BoxList::reserve(std::size_t count) {
  if (count <= capacity_) return;
  require_boxes(static_cast<double>(count - size_), dimension_);
  if (count >= kNoBox / 2) throw Error("a set operation cannot hold over two billion boxes");
  Interval* const old = sides_.release();
  void* const grown = std::realloc(old, count * dimension_ * sizeof(Interval));
  sides_.reset(grown == nullptr ? old : static_cast<Interval*>(grown));
  if (grown == nullptr) throw std::bad_alloc();
  capacity_ = count;
}

void BoxList::append(const BoxList& other) {
  for (BoxId i = 0; i < other.size(); ++i) add(other[i]);
}

BoxList BoxList::flats() const {
  BoxList result(dimension_);
  for (BoxId i = 0; i < size_; ++i) {
    if (is_flat((*this)[i], dimension_)) result.add((*this)[i]);
  }
  return result;
}

Subpaving BoxList::to_subpaving(const Axes* axes) const {
  require_boxes(size_, dimension_);
  SubpavingBuilder builder(axes);
  for (std::size_t first = 0; first < size_; first += kBlockLanes) {
    poll_abort();
    const Block room = builder.reserve(std::min(kBlockLanes, size_ - first));
    for (std::size_t k = 0; k < dimension_; ++k) {
      const Column column = room[k];
      for (std::size_t i = 0; i < room.count; ++i) column.set(i, (*this)[first + i][k]);
    }
    builder.commit(room.count);
  }
  return std::move(builder).finish();
}

const Axes* box_axes(const Subpaving& a) {
  if (a.axes()->shape() == Shape::Box) return a.axes();
  throw Error("a set operation needs boxes, not parallelepipeds; `hulls` turns them into boxes");
}

const Axes* common_axes(const Subpaving& a, const Subpaving& b) {
  const Axes* first = box_axes(a);
  const Axes* second = box_axes(b);
  if (a.empty() && first == Axes::none()) return second;
  if (!b.empty() || second != Axes::none()) first->positions_in(*second);
  return first;
}

void require_boxes(double count, std::size_t dimension) {
  constexpr double kNotWorthAsking = 1 << 20;
  const double bytes = count * static_cast<double>(dimension * sizeof(Interval));
  if (bytes < kNotWorthAsking) return;
  require_memory(bytes, fmt::format("room for {:.0f} more boxes in a set operation", count));
}

}  // namespace pav::algebra
