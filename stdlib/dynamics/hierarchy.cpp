#include "stdlib/dynamics/hierarchy.hpp"

#include <utility>

#include "stdlib/algebra/box_tree.hpp"
#include "stdlib/base/error.hpp"
#include "stdlib/base/stop.hpp"

namespace pav::dynamics {
namespace {

std::uint8_t first_lanes(std::size_t count) { return (1U << std::min(count, kGroupSize)) - 1; }

}  // namespace

Hierarchy::Hierarchy(Subpaving boxes)
    : boxes_(std::move(boxes)), bound_count_(2 * algebra::box_axes(boxes_)->dimension()) {
  build();
  if (!is_scattered() || stop_requested()) return;
  const Axes* const axes = boxes_.axes();
  boxes_ = algebra::BoxTree(algebra::BoxList(boxes_, axes)).boxes().to_subpaving(axes);
  build();
}

void Hierarchy::build() {
  const std::size_t most_leaves = boxes_.size() / kGroupSize + boxes_.slices().size();
  if (most_leaves > UINT32_MAX / 2 / kGroupSize) throw Error("there are too many boxes to link");
  groups_.clear(), children_.clear(), levels_.clear();
  groups_.reserve(most_leaves + most_leaves / (kGroupSize - 1) + 2 * kGroupSize);
  for (const Slice& slice : boxes_.slices()) {
    const auto [data, stride] = slice.boxes.columns;
    for (std::size_t first = 0; first < slice.boxes.count; first += kGroupSize) {
      groups_.push_back({data + first, static_cast<std::uint32_t>(stride),
                         first_lanes(slice.boxes.count - first)});
    }
  }
  leaf_count_ = groups_.size();
  const std::size_t length = bound_count_ * kGroupSize;
  for (std::size_t first = 0, end = leaf_count_; end - first > 1;) {
    const std::size_t count = (end - first + kGroupSize - 1) / kGroupSize;
    double* data = levels_.emplace_back(count * length).data();
    for (; first < end; first += kGroupSize, data += length) {
      const Group parent{data, kGroupSize, first_lanes(end - first)};
      for (int lane = 0; lane < std::popcount(parent.lanes); ++lane) {
        const Group& child = groups_[first + lane];
        for (std::size_t k = 0; k < bound_count_; ++k) {
          const double* const bounds = child.bounds(k);
          double most = bounds[0];
          for (int i = 1; i < std::bit_width(child.lanes); ++i) most = std::max(most, bounds[i]);
          data[k * kGroupSize + lane] = most;
        }
      }
      groups_.push_back(parent);
      children_.push_back(first);
    }
    first = std::exchange(end, groups_.size());
  }
}

// Looks for some of the boxes themselves. In a good order few groups are opened in vain.
bool Hierarchy::is_scattered() const {
  constexpr std::size_t kProbes = 32, kMostInVainAtALevel = 8;
  if (leaf_count_ < kProbes * kGroupSize) return false;
  std::size_t opened = 0;
  std::vector<Tile> tiles;
  for (std::size_t i = 0; i < kProbes; ++i) {
    Group probe = groups_[(2 * i + 1) * leaf_count_ / (2 * kProbes)];
    probe.lanes = 1;
    opened += link(probe, 0, tiles);
  }
  return opened > 2 * tiles.size() + kProbes * levels_.size() * kMostInVainAtALevel;
}

}  // namespace pav::dynamics
