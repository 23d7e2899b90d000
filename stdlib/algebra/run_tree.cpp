#include "stdlib/algebra/run_tree.hpp"

#include "stdlib/algebra/box_list.hpp"
#include "stdlib/algebra/tasks.hpp"
#include "stdlib/subpaving/chunk_pool.hpp"

namespace pav::algebra {
namespace {

std::size_t parts_of(std::size_t count, std::size_t length) { return (count - 1) / length + 1; }

}  // namespace

RunTree::RunTree(const Subpaving& boxes) : dimension_(boxes.axes()->dimension()) {
  std::size_t count = 0;
  for (const Slice& slice : boxes.slices()) count += parts_of(slice.boxes.count, kRunLength);
  require_boxes(static_cast<double>(count), dimension_ + 2);
  runs_.reserve(count);
  for (const Slice& slice : boxes.slices()) {
    const Block& block = slice.boxes;
    for (std::size_t lane = 0; lane < block.count; lane += kRunLength) {
      runs_.push_back({block.columns.from_lane(lane), std::min(kRunLength, block.count - lane)});
    }
  }
  add_level(count);
  while (count_at(height()) > 1) add_level(parts_of(count_at(height()), kRunLength));
}

void RunTree::add_level(std::size_t count) {
  constexpr std::size_t kHullsInTask = 4096;
  const std::size_t room = parts_of(count, kRunLength) * kRunLength;
  levels_.push_back({count, allocate_chunk(room * dimension_ * sizeof(Interval))});
  const auto find_hull = run_kernels().find_hull;
  share_out(parts_of(count, kHullsInTask), [&](std::size_t task) {
    for (std::size_t i = task * kHullsInTask; i < std::min(count, (task + 1) * kHullsInTask); ++i) {
      const Node parent = node(height(), i);
      find_hull(parent.hull, children(parent), dimension_);
    }
  });
}

}  // namespace pav::algebra
