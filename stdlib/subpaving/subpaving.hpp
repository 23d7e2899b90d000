#pragma once

#include <memory>
#include <span>
#include <vector>

#include "stdlib/subpaving/box.hpp"

namespace pav {

// Consecutive boxes of a shared chunk. Nothing writes to them.
struct Slice {
  std::shared_ptr<double> chunk;
  Block boxes;
};

// A list of boxes, none of them empty. Copies share their chunks.
class Subpaving {
 public:
  Subpaving() : axes_(Axes::none()) {}
  explicit Subpaving(const Axes* axes) : axes_(axes) {}
  explicit Subpaving(const Box& box);

  const Axes* axes() const { return axes_; }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const std::vector<Slice>& slices() const { return slices_; }

  // Of the written boxes that it was made from, or null.
  const FringePtr& fringe() const { return fringe_; }
  void add_fringe(const FringePtr& fringe);

  // Gives up the slices, so that each chunk can be released as soon as it has been read.
  std::vector<Slice> take_slices() &&;

  // The union as lists. Throws an `Error` if both hold boxes and their axes do not match.
  void append(Subpaving other);
  void append(Slice slice);

  // At most `count` boxes from position `first` on, sharing their chunks.
  Subpaving part(std::size_t first, std::size_t count) const;

  // Calls `visit(std::span<const Interval>)` with the columns of each box, in order.
  template <class Visit>
  void for_each(Visit&& visit) const {
    std::vector<Interval> sides(axes_->column_count());
    for (const Slice& slice : slices_) {
      for (std::size_t lane = 0; lane < slice.boxes.count; ++lane) {
        slice.boxes.read(lane, sides);
        visit(std::span<const Interval>(sides));
      }
    }
  }

 private:
  const Axes* axes_;
  std::vector<Slice> slices_;
  std::size_t size_ = 0;
  FringePtr fringe_;
};

inline Subpaving with_fringe_of(const Subpaving& source, Subpaving result) {
  result.add_fringe(source.fringe());
  return result;
}

// `boxes` with its columns in the order of `axes`. Throws an `Error` if they are other axes.
Subpaving reordered(Subpaving boxes, const Axes* axes);

// Collects boxes into chunks that grow with the result.
class SubpavingBuilder {
 public:
  explicit SubpavingBuilder(const Axes* axes) : done_(axes) {}

  const Axes* axes() const { return done_.axes(); }
  std::size_t size() const { return done_.size() + used_; }

  // No side may be empty.
  void add(std::span<const Interval> sides) {
    const Block room = reserve(1);
    room.write(0, sides);
    commit(1);
  }

  // Room for `count` boxes, with a vector's worth of slack after them for a kernel to overwrite.
  Block reserve(std::size_t count) {
    if (used_ + count > open_.boxes.count) open_chunk(count);
    return open_.boxes.part(used_, count);
  }

  // Keeps the first `count` boxes of the room last reserved.
  void commit(std::size_t count) { used_ += count; }

  Subpaving finish() &&;

 private:
  void open_chunk(std::size_t least_capacity);
  void close_chunk();

  Subpaving done_;
  Slice open_;
  std::size_t used_ = 0;
};

}  // namespace pav
