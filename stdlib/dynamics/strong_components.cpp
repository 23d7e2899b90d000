// Tarjan's search, with a stack of its own, on the tiles as they are.
#include "stdlib/base/stop.hpp"
#include "stdlib/dynamics/box_graph.hpp"

namespace pav::dynamics {
namespace {

class ComponentSearch {
 public:
  static constexpr std::uint32_t kNoCycle = UINT32_MAX;

  explicit ComponentSearch(const BoxGraph& graph) : graph_(graph), ranks_(graph.item_count()) {}

  // Returns false after a stop.
  bool run() {
    for (Item item = 0; item < ranks_.size(); ++item) {
      if (ranks_[item] == 0) enter(item);
      while (!path_.empty()) {
        if (stop_requested()) return false;
        advance();
      }
    }
    return true;
  }

  std::uint32_t count() const { return count_; }

  // A component is finished after all that it leads to, so they are numbered from the last.
  std::uint32_t component_of(Item item) const {
    return ranks_[item] == kNoCycle ? kNoCycle : ranks_[item] - (kNoCycle - count_);
  }

 private:
  struct Visit {
    Item item;
    std::uint32_t rank;
    std::uint32_t next_tile;
    Item first_target = 0;
    std::uint8_t targets = 0;  // left to try in the tile before
    bool has_loop = false;
  };

  void enter(Item item) {
    open_.push_back(item);
    ranks_[item] = open_.size();
    path_.push_back({item, ranks_[item], graph_.first_tile(item / kGroupSize)});
  }

  void advance() {
    Visit& visit = path_.back();
    const std::uint32_t end = graph_.first_tile(visit.item / kGroupSize + 1);
    while (visit.targets != 0 || visit.next_tile < end) {
      if (visit.targets == 0) {
        const Tile& tile = graph_.tiles()[visit.next_tile++];
        visit.first_target = tile.target * kGroupSize;
        visit.targets = tile.bits >> visit.item % kGroupSize * kGroupSize;
        continue;
      }
      const Item target = visit.first_target + std::countr_zero(visit.targets);
      if (ranks_[target] == 0) return enter(target);
      visit.targets &= visit.targets - 1;
      visit.has_loop = visit.has_loop || target == visit.item;
      ranks_[visit.item] = std::min(ranks_[visit.item], ranks_[target]);
    }
    if (ranks_[visit.item] == visit.rank) {
      const bool has_cycle = visit.has_loop || open_.size() > visit.rank;
      const std::uint32_t label = has_cycle ? kNoCycle - ++count_ : kNoCycle;
      for (; open_.size() >= visit.rank; open_.pop_back()) ranks_[open_.back()] = label;
    }
    path_.pop_back();
  }

  const BoxGraph& graph_;
  // 0 until visited; then the least place in `open_` that it is known to reach, from 1; and at last
  // a label of its component, above any place.
  std::vector<std::uint32_t> ranks_;
  std::vector<Item> open_;
  std::vector<Visit> path_;
  std::uint32_t count_ = 0;
};

}  // namespace

std::vector<Subpaving> strong_components(const Step& step, Subpaving boxes) {
  if (boxes.empty()) return {};
  if (stop_requested()) return {std::move(boxes)};
  const Axes* const axes = boxes.axes();
  BoxGraph graph(std::move(boxes));
  ComponentSearch search(graph);
  if (!graph.link(step) || !search.run()) return {std::move(graph).take_boxes()};
  std::vector<SubpavingBuilder> builders(search.count(), SubpavingBuilder(axes));
  std::vector<Interval> sides(axes->dimension());
  Item first = 0;
  for (Slice& slice : std::move(graph).take_boxes().take_slices()) {
    for (std::size_t lane = 0; lane < slice.boxes.count; ++lane) {
      const std::uint32_t component = search.component_of(first + lane);
      if (component == ComponentSearch::kNoCycle) continue;
      slice.boxes.read(lane, sides);
      builders[component].add(sides);
    }
    first += padded(slice.boxes.count);
    slice.chunk.reset();
  }
  std::vector<Subpaving> components;
  components.reserve(builders.size());
  for (SubpavingBuilder& builder : builders) components.push_back(std::move(builder).finish());
  return components;
}

}  // namespace pav::dynamics
