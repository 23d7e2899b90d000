#include "stdlib/dynamics/box_graph.hpp"

#include "stdlib/algebra/tasks.hpp"
#include "stdlib/base/error.hpp"
#include "stdlib/interval/rounding.hpp"

namespace pav::dynamics {
namespace {

// Some consecutive blocks, with their images and edges.
struct LinkTask {
  struct Part {
    Block boxes;
    std::uint32_t first_group;
  };
  std::vector<Part> parts;
  std::vector<double> room;
  std::vector<Group> images;
  std::vector<Tile> tiles;

  void run(const Step& step, const Hierarchy& index) {
    constexpr std::size_t kStride = kBlockLanes + kWidestVector;
    const std::size_t length = index.bound_count() * kStride;
    room.resize(parts.size() * length);
    images.clear(), tiles.clear();
    const RoundUpward upward;
    double* data = room.data();
    for (const auto& [boxes, first_group] : parts) {
      if (stop_requested()) return;
      const LaneMask lanes = step.take(boxes, {boxes.axes, {data, kStride}, boxes.count}).possible;
      for (std::size_t first = 0; first < boxes.count; first += kGroupSize) {
        images.push_back({data + first, kStride, static_cast<std::uint8_t>(lanes.bits() >> first)});
        index.link(images.back(), first_group + first / kGroupSize, tiles);
      }
      data += length;
    }
  }

  void show(const BoxGraph::TileVisitor& visit) const {
    const RoundUpward upward;
    for (auto first = tiles.begin(); first != tiles.end();) {
      const auto end = std::find_if(first, tiles.end(),
                                    [&](const Tile& tile) { return tile.source != first->source; });
      visit(images[first->source - parts[0].first_group], {first, end});
      first = end;
    }
  }
};

}  // namespace

void BoxGraph::add_tiles(std::span<const Tile> tiles) {
  if (tiles_.size() + tiles.size() > UINT32_MAX) throw Error("there are too many boxes to link");
  for (const Tile& tile : tiles) {
    while (first_tiles_.size() <= tile.source) first_tiles_.push_back(tiles_.size());
    tiles_.push_back(tile);
  }
}

// Only a few tasks' images are held at a time, since all of them would double the memory.
bool BoxGraph::link(const Step& step, const TileVisitor& visit) {
  constexpr std::size_t kTasksAtOnce = 16;
  const std::size_t blocks_in_task = step.cost() == Cost::Light ? 8 : 1;
  first_tiles_.reserve(index_.groups().size() + 1);
  std::vector<LinkTask> tasks(kTasksAtOnce);
  auto slice = index_.boxes().slices().begin();
  const auto end = index_.boxes().slices().end();
  std::size_t first = 0;
  for (std::uint32_t group = 0; slice != end;) {
    std::size_t count = 0;
    for (; count < tasks.size() && slice != end; ++count) {
      tasks[count].parts.clear();
      while (tasks[count].parts.size() < blocks_in_task && slice != end) {
        const std::size_t length = std::min(kBlockLanes, slice->boxes.count - first);
        tasks[count].parts.push_back({slice->boxes.part(first, length), group});
        group += padded(length) / kGroupSize;
        if ((first += length) == slice->boxes.count) first = 0, ++slice;
      }
    }
    algebra::share_out(count, [&](std::size_t i) { tasks[i].run(step, index_); });
    for (const LinkTask& task : std::span(tasks).first(count)) {
      if (stop_requested()) return false;
      add_tiles(task.tiles);
      if (visit) task.show(visit);
    }
  }
  for (std::uint32_t group = index_.leaf_count(); group < index_.groups().size(); ++group) {
    for (int lane = 0; lane < std::popcount(index_.groups()[group].lanes); ++lane) {
      const std::uint32_t child = index_.first_child(group) + lane;
      const Tile tile{std::uint64_t{index_.groups()[child].lanes} << kGroupSize * lane, group,
                      child};
      add_tiles({&tile, 1});
    }
  }
  first_tiles_.resize(index_.groups().size() + 1, tiles_.size());
  return true;
}

}  // namespace pav::dynamics
