// A point of an invariant set has an image and a preimage in it. So a box goes when it has no
// successor or no predecessor left, and what stays of it lies in the images.
#include <cfloat>
#include <numeric>

#include "stdlib/base/stop.hpp"
#include "stdlib/contractor/blocks.hpp"
#include "stdlib/dynamics/box_graph.hpp"
#include "stdlib/interval/rounding.hpp"
#include "stdlib/subpaving/box_kernels.hpp"

namespace pav::dynamics {
namespace {

constexpr std::uint64_t kFirstColumn = 0x0101010101010101;

// Each edge is looked at twice at most: when it is counted, and when one of its ends goes.
class Trimmer {
 public:
  explicit Trimmer(const BoxGraph& graph) : graph_(graph), degrees_(graph.item_count()) {
    for (const Group& group : graph.index().groups()) alive_.push_back(group.lanes);
  }

  // For each group, the lanes that stay. After a stop they are more than need be.
  std::vector<std::uint8_t> run() && {
    if (!count_edges()) return std::move(alive_);
    for (Item item = 0; item < degrees_.size() && !stop_requested(); ++item) {
      if (degrees_[item].in == 0 || degrees_[item].out == 0) remove(item);
      while (!removed_.empty() && !stop_requested()) {
        const Item next = removed_.back();
        removed_.pop_back();
        remove_edges_of(next);
      }
    }
    return std::move(alive_);
  }

 private:
  struct Degrees {
    std::uint32_t in = 0;
    std::uint32_t out = 0;
  };

  bool count_edges() {
    first_arriving_.resize(alive_.size() + 1);
    for (const auto& [bits, source, target] : graph_.tiles()) {
      if (stop_requested()) return false;
      ++first_arriving_[target];
      for (std::uint64_t rest = bits; rest != 0; rest &= rest - 1) {
        const unsigned bit = std::countr_zero(rest);
        ++degrees_[source * kGroupSize + bit / kGroupSize].out;
        ++degrees_[target * kGroupSize + bit % kGroupSize].in;
      }
    }
    std::partial_sum(first_arriving_.begin(), first_arriving_.end(), first_arriving_.begin());
    arriving_.resize(graph_.tiles().size());
    std::uint32_t index = 0;
    for (const Tile& tile : graph_.tiles()) arriving_[--first_arriving_[tile.target]] = index++;
    return true;
  }

  void remove(Item item) {
    const unsigned bit = 1U << item % kGroupSize;
    if ((alive_[item / kGroupSize] & bit) == 0) return;
    alive_[item / kGroupSize] &= ~bit;
    removed_.push_back(item);
  }

  void remove_edges_of(Item item) {
    const std::uint32_t group = item / kGroupSize, lane = item % kGroupSize;
    if (degrees_[item].out > 0) {
      for (auto at = graph_.first_tile(group); at < graph_.first_tile(group + 1); ++at) {
        const Tile& tile = graph_.tiles()[at];
        for (std::uint8_t row = tile.bits >> kGroupSize * lane; row != 0; row &= row - 1) {
          const Item next = tile.target * kGroupSize + std::countr_zero(row);
          if (--degrees_[next].in == 0) remove(next);
        }
      }
    }
    if (degrees_[item].in == 0) return;
    for (auto at = first_arriving_[group]; at < first_arriving_[group + 1]; ++at) {
      const Tile& tile = graph_.tiles()[arriving_[at]];
      for (auto column = tile.bits >> lane & kFirstColumn; column != 0; column &= column - 1) {
        const Item previous = tile.source * kGroupSize + std::countr_zero(column) / kGroupSize;
        if (--degrees_[previous].out == 0) remove(previous);
      }
    }
  }

  const BoxGraph& graph_;
  std::vector<std::uint8_t> alive_;
  std::vector<Degrees> degrees_;
  std::vector<std::uint32_t> first_arriving_;
  std::vector<std::uint32_t> arriving_;  // the tiles, by target group
  std::vector<Item> removed_;
};

// For each bound of each box, how far the images that meet the box reach beyond it; if that is
// negative, the bound can move in. A float will do, since it is a difference that is rounded up.
class Reaches {
 public:
  explicit Reaches(const Hierarchy& index)
      : index_(index),
        bounds_(index.bound_count()),
        reaches_(index.leaf_count() * kGroupSize * bounds_, -FLT_MAX),
        covered_(index.groups().size()) {}

  void add(const Group& images, std::span<const Tile> tiles) {
    for (const auto& [bits, source, target] : tiles) {
      const Group& boxes = index_.groups()[target];
      for (std::uint64_t rest = bits; rest != 0; rest &= rest - 1) {
        const unsigned bit = std::countr_zero(rest), lane = bit % kGroupSize;
        if (target >= index_.leaf_count()) {
          covered_[target] |= 1U << lane;
          continue;
        }
        float* const reach = &reaches_[(target * kGroupSize + lane) * bounds_];
        // A NaN, from two infinite bounds, is passed over; an infinite bound stays so anyway.
        for (std::size_t k = 0; k < bounds_; ++k) {
          reach[k] = std::max(reach[k], static_cast<float>(images.bounds(k)[bit / kGroupSize] -
                                                           boxes.bounds(k)[lane]));
        }
      }
    }
  }

  // What lies in a hull that an image covers is covered too.
  void finish() {
    for (std::uint32_t group = covered_.size(); group-- > index_.leaf_count();) {
      for (unsigned lanes = covered_[group]; lanes != 0; lanes &= lanes - 1) {
        const std::uint32_t child = index_.first_child(group) + std::countr_zero(lanes);
        covered_[child] = index_.groups()[child].lanes;
      }
    }
  }

  // Only for boxes that an image meets.
  void narrow(const Block& boxes, LaneMask lanes, std::uint32_t first_group) const {
    for (const std::size_t lane : lanes) {
      if (covered_[first_group + lane / kGroupSize] != 0) continue;
      const float* const reach = &reaches_[(first_group * kGroupSize + lane) * bounds_];
      for (std::size_t k = 0; k < bounds_; ++k)
        boxes.columns.data[k * boxes.columns.stride + lane] += std::min(reach[k], 0.0F);
    }
  }

 private:
  const Hierarchy& index_;
  std::size_t bounds_;
  std::vector<float> reaches_;
  std::vector<std::uint8_t> covered_;
};

}  // namespace

Subpaving trimmed(const Step& step, Subpaving boxes) {
  if (boxes.empty() || stop_requested()) return boxes;
  SubpavingBuilder kept(boxes.axes());
  BoxGraph graph(std::move(boxes));
  Reaches reaches(graph.index());
  if (!graph.link(step, [&](const Group& images, auto tiles) { reaches.add(images, tiles); }))
    return std::move(graph).take_boxes();
  reaches.finish();
  const std::vector<std::uint8_t> alive = Trimmer(graph).run();
  if (stop_requested()) return std::move(graph).take_boxes();
  const RoundUpward upward;
  std::uint32_t group = 0;
  for (Slice& slice : std::move(graph).take_boxes().take_slices()) {
    for (std::size_t first = 0; first < slice.boxes.count; first += kBlockLanes) {
      Scratch scratch;
      const Block block = copy_of(
          scratch, slice.boxes.part(first, std::min(kBlockLanes, slice.boxes.count - first)));
      const std::uint32_t first_group = group;
      LaneMask lanes;
      for (std::size_t lane = 0; lane < block.count; lane += kGroupSize)
        lanes |= LaneMask(LaneMask::Bits{alive[group++]} << lane);
      reaches.narrow(block, lanes, first_group);
      lanes = round_integers(block, lanes);
      if (lanes.none()) continue;
      box_kernels().compress(kept.reserve(lanes.count()).columns, block, lanes);
      kept.commit(lanes.count());
    }
    slice.chunk.reset();
  }
  return std::move(kept).finish();
}

}  // namespace pav::dynamics
