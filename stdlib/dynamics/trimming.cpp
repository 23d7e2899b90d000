// A point of an invariant set has an image and a preimage in it. So a box goes when it has no
// successor or no predecessor left, and what stays of it lies in the images.
#include <numeric>

#include "stdlib/algebra/box_list.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/contractor/blocks.hpp"
#include "stdlib/dynamics/box_graph.hpp"
#include "stdlib/interval/rounding.hpp"
#include "stdlib/subpaving/box_kernels.hpp"

namespace pav::dynamics {
namespace {

constexpr std::uint64_t kFirstColumn = 0x0101010101010101;

// Each byte becomes the number of its bits.
std::uint64_t row_sums(std::uint64_t bits) {
  bits -= bits >> 1 & 0x55 * kFirstColumn;
  bits = (bits & 0x33 * kFirstColumn) + (bits >> 2 & 0x33 * kFirstColumn);
  return (bits + (bits >> 4)) & 0x0f * kFirstColumn;
}

// Swaps the corners of blocks of 2, 4 and then 8.
std::uint64_t transposed(std::uint64_t bits) {
  const auto swap = [&](int shift, std::uint64_t mask) {
    const std::uint64_t changes = (bits ^ bits >> shift) & mask;
    bits ^= changes ^ changes << shift;
  };
  swap(7, 0x00aa00aa00aa00aa), swap(14, 0x0000cccc0000cccc), swap(28, 0x00000000f0f0f0f0);
  return bits;
}

void add_row_sums(std::uint64_t bits, std::uint32_t* counts) {
  static_assert(std::endian::native == std::endian::little);
  const auto sums = std::bit_cast<std::array<std::uint8_t, kGroupSize>>(row_sums(bits));
  for (std::size_t lane = 0; lane < kGroupSize; ++lane) counts[lane] += sums[lane];
}

// Edges are counted, and then looked at only when one of their ends goes.
class Trimmer {
 public:
  explicit Trimmer(const BoxGraph& graph)
      : graph_(graph), in_(graph.item_count()), out_(graph.item_count()) {
    for (const Group& group : graph.index().groups()) alive_.push_back(group.lanes);
  }

  // For each group, the lanes that stay. After a stop they are more than need be.
  std::vector<std::uint8_t> run() && {
    if (!count_edges()) return std::move(alive_);
    for (Item item = 0; item < in_.size() && !stop_requested(); ++item) {
      if (in_[item] == 0 || out_[item] == 0) remove(item);
      while (!removed_.empty() && !stop_requested()) {
        const Item next = removed_.back();
        removed_.pop_back();
        remove_edges_of(next);
      }
    }
    return std::move(alive_);
  }

 private:
  bool count_edges() {
    first_arriving_.resize(alive_.size() + 1);
    for (const auto& [bits, source, target] : graph_.tiles()) {
      if (stop_requested()) return false;
      ++first_arriving_[target];
      add_row_sums(bits, &out_[source * kGroupSize]);
      add_row_sums(transposed(bits), &in_[target * kGroupSize]);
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
    if (out_[item] > 0) {
      for (auto at = graph_.first_tile(group); at < graph_.first_tile(group + 1); ++at) {
        const Tile& tile = graph_.tiles()[at];
        for (std::uint8_t row = tile.bits >> kGroupSize * lane; row != 0; row &= row - 1) {
          const Item next = tile.target * kGroupSize + std::countr_zero(row);
          if (--in_[next] == 0) remove(next);
        }
      }
    }
    if (in_[item] == 0) return;
    for (auto at = first_arriving_[group]; at < first_arriving_[group + 1]; ++at) {
      const Tile& tile = graph_.tiles()[arriving_[at]];
      for (auto column = tile.bits >> lane & kFirstColumn; column != 0; column &= column - 1) {
        const Item previous = tile.source * kGroupSize + std::countr_zero(column) / kGroupSize;
        if (--out_[previous] == 0) remove(previous);
      }
    }
  }

  const BoxGraph& graph_;
  std::vector<std::uint8_t> alive_;
  std::vector<std::uint32_t> in_;
  std::vector<std::uint32_t> out_;
  std::vector<std::uint32_t> first_arriving_;
  std::vector<std::uint32_t> arriving_;  // the tiles, by target group
  std::vector<Item> removed_;
};

// What the images leave of each box.
class Gaps {
 public:
  explicit Gaps(const Hierarchy& index)
      : index_(index),
        length_(index.bound_count() * kGroupSize),
        gaps_(index.leaf_count() * length_, kNotMet),
        covered_(index.groups().size()) {}

  void add(const Group& images, std::span<const Tile> tiles) {
    for (const Tile& tile : tiles) {
      if (tile.target < index_.leaf_count()) {
        index_.close_gaps(images, tile, &gaps_[tile.target * length_]);
      } else {
        for (std::uint64_t rows = tile.bits; rows != 0; rows >>= kGroupSize)
          covered_[tile.target] |= static_cast<std::uint8_t>(rows);
      }
    }
  }

  // Writes on the boxes. What lies in a hull that an image covers is covered too.
  void narrow() {
    const RoundUpward upward;
    for (std::uint32_t id = covered_.size(); id-- > 0;) {
      const Group& group = index_.groups()[id];
      if (id >= index_.leaf_count()) {
        for (unsigned lanes = covered_[id]; lanes != 0; lanes &= lanes - 1) {
          const std::uint32_t child = index_.first_child(id) + std::countr_zero(lanes);
          covered_[child] = index_.groups()[child].lanes;
        }
      } else if (covered_[id] == 0) {
        narrow(group, &gaps_[id * length_]);
      }
    }
  }

 private:
  static constexpr Gap kNotMet = 0x7f7f;  // the largest that is finite

  void narrow(const Group& group, const Gap* gaps) const {
    const int count = std::bit_width(group.lanes);
    for (std::size_t k = 0; k < index_.bound_count(); ++k, gaps += kGroupSize) {
      double* const bounds = group.data + k * group.stride;
      for (int lane = 0; lane < count; ++lane)
        bounds[lane] -= gaps[lane] == kNotMet ? 0 : std::bit_cast<float>(gaps[lane] << 16);
    }
  }

  const Hierarchy& index_;
  std::size_t length_;
  std::vector<Gap> gaps_;
  std::vector<std::uint8_t> covered_;
};

// The same boxes, in chunks that nothing else reads.
Subpaving unshared(Subpaving boxes) {
  Subpaving result(boxes.axes());
  SubpavingBuilder copies(boxes.axes());
  for (Slice& slice : std::move(boxes).take_slices()) {
    if (slice.chunk.use_count() == 1 && copies.size() == 0) {
      result.append(std::move(slice));
      continue;
    }
    copy_block(copies.reserve(slice.boxes.count), slice.boxes);
    copies.commit(slice.boxes.count);
    slice.chunk.reset();
  }
  result.append(std::move(copies).finish());
  return result;
}

// Returns false after a stop, with the boxes as they were.
bool link_and_narrow(BoxGraph& graph, const Step& step) {
  Gaps gaps(graph.index());
  if (!graph.link(step, [&](const Group& images, auto tiles) { gaps.add(images, tiles); }))
    return false;
  gaps.narrow();
  graph.drop_hulls();
  return true;
}

}  // namespace

Subpaving trimmed(const Step& step, Subpaving boxes) {
  if (boxes.empty() || stop_requested()) return boxes;
  SubpavingBuilder kept(algebra::box_axes(boxes));
  BoxGraph graph(unshared(std::move(boxes)));
  if (!link_and_narrow(graph, step)) return std::move(graph).take_boxes();
  const std::vector<std::uint8_t> alive = Trimmer(graph).run();
  const RoundUpward upward;
  auto group = alive.begin();
  for (Slice& slice : std::move(graph).take_boxes().take_slices()) {
    for (std::size_t first = 0; first < slice.boxes.count; first += kBlockLanes) {
      Scratch scratch;
      Block block = slice.boxes.part(first, std::min(kBlockLanes, slice.boxes.count - first));
      LaneMask lanes;
      for (std::size_t lane = 0; lane < block.count; lane += kGroupSize)
        lanes |= LaneMask(LaneMask::Bits{*group++} << lane);
      if (block.axes->has_integers())
        lanes = round_integers(block = copy_of(scratch, block), lanes);
      if (lanes.none()) continue;
      box_kernels().compress(kept.reserve(lanes.count()).columns, block, lanes);
      kept.commit(lanes.count());
    }
    slice.chunk.reset();
  }
  return std::move(kept).finish();
}

}  // namespace pav::dynamics
