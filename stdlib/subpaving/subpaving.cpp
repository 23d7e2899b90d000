#include "stdlib/subpaving/subpaving.hpp"

#include <algorithm>
#include <utility>

#include "stdlib/base/error.hpp"
#include "stdlib/subpaving/chunk_pool.hpp"
#include "stdlib/subpaving/fringe.hpp"

namespace pav {
namespace {

std::size_t bytes_per_box(const Axes& axes) {
  return 2 * sizeof(double) * std::max<std::size_t>(1, axes.column_count());
}

// Room for at least `capacity` boxes, and `slack` lanes more in each column. A kernel may read a
// whole vector from the last lane of the last column, so the chunk goes on that far.
Slice allocate_slice(const Axes* axes, std::size_t capacity, std::size_t slack) {
  constexpr std::size_t kTail = kWidestVector * sizeof(double);
  const std::size_t box_bytes = bytes_per_box(*axes);
  const std::size_t bytes = (capacity + slack) * box_bytes + kTail;
  std::size_t stride = (chunk_size_for(bytes) - kTail) / box_bytes;
  stride = std::max(capacity + slack, stride - stride % kWidestVector);
  std::shared_ptr<double> chunk = allocate_chunk(bytes);
  const Columns columns{chunk.get(), stride};
  return {std::move(chunk), {axes, columns, stride - slack}};
}

void copy_column(Column to, Column from, std::size_t count) {
  std::copy_n(from.neg_lo, count, to.neg_lo);
  std::copy_n(from.hi, count, to.hi);
}

}  // namespace

Subpaving::Subpaving(const Box& box) : axes_(box.axes), fringe_(box.fringe) {
  Slice slice = allocate_slice(axes_, 1, 0);
  slice.boxes.count = 1;
  slice.boxes.write(0, box.sides);
  append(std::move(slice));
}

void Subpaving::add_fringe(const FringePtr& fringe) { fringe_ = joined(fringe_, fringe); }

std::vector<Slice> Subpaving::take_slices() && {
  size_ = 0;
  return std::exchange(slices_, {});
}

void Subpaving::append(Slice slice) {
  if (slice.boxes.count == 0) return;
  size_ += slice.boxes.count;
  slices_.push_back(std::move(slice));
}

void Subpaving::append(Subpaving other) {
  if (empty() && (!other.empty() || axes_ == Axes::none())) {
    *this = std::move(other);
  } else if (!other.empty()) {
    add_fringe(other.fringe_);
    for (Slice& slice : reordered(std::move(other), axes_).take_slices()) append(std::move(slice));
  }
}

Subpaving Subpaving::part(std::size_t first, std::size_t count) const {
  Subpaving result(axes_);
  result.fringe_ = fringe_;
  for (const Slice& slice : slices_) {
    if (result.size() == count) break;
    const std::size_t skipped = std::min(first, slice.boxes.count);
    const std::size_t taken = std::min(count - result.size(), slice.boxes.count - skipped);
    first -= skipped;
    if (taken > 0) result.append(Slice{slice.chunk, slice.boxes.part(skipped, taken)});
  }
  return result;
}

Subpaving reordered(Subpaving boxes, const Axes* axes) {
  if (boxes.axes() == axes) return boxes;
  if (boxes.axes() == Axes::none()) return Subpaving(axes);
  const std::vector<std::size_t> positions = axes->positions_in(*boxes.axes());
  if (axes->shape() != boxes.axes()->shape()) {
    throw Error(
        "boxes and parallelepipeds cannot share a list; `hulls` turns the second into boxes");
  }
  if (axes->shape() != Shape::Box) {
    throw Error("parallelepipeds can share a list only if their axes are in the same order");
  }
  SubpavingBuilder builder(axes);
  for (const Slice& slice : boxes.slices()) {
    const Block room = builder.reserve(slice.boxes.count);
    for (std::size_t i = 0; i < positions.size(); ++i) {
      copy_column(room[i], slice.boxes[positions[i]], room.count);
    }
    builder.commit(room.count);
  }
  return std::move(builder).finish();
}

void SubpavingBuilder::open_chunk(std::size_t least_capacity) {
  close_chunk();
  const std::size_t fitting = kLargestPooledChunk / bytes_per_box(*axes());
  // In high dimension a pooled chunk would be mostly slack.
  const std::size_t most =
      fitting >= 4 * kBlockLanes ? fitting - 2 * kWidestVector : 4 * kBlockLanes;
  const std::size_t wanted = std::min(most, 4 * std::max(least_capacity, done_.size()));
  open_ = allocate_slice(axes(), std::max(least_capacity, wanted), kWidestVector);
}

void SubpavingBuilder::close_chunk() {
  // A chunk that is mostly unused would be held for as long as its few boxes are.
  if (used_ > 0 && 2 * used_ < open_.boxes.count && open_.boxes.count > 4 * kWidestVector) {
    Slice fitted = allocate_slice(axes(), used_, 0);
    for (std::size_t i = 0; i < axes()->column_count(); ++i) {
      copy_column(fitted.boxes[i], open_.boxes[i], used_);
    }
    open_ = std::move(fitted);
  }
  open_.boxes.count = std::exchange(used_, 0);
  done_.append(std::exchange(open_, {}));
}

Subpaving SubpavingBuilder::finish() && {
  close_chunk();
  return std::move(done_);
}

}  // namespace pav
