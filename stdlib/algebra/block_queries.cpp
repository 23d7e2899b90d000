#include "stdlib/algebra/block_queries.hpp"

#include "stdlib/algebra/gaps.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/interval/scratch.hpp"

namespace pav {

using namespace algebra;

namespace {

class BlockQuery {
 public:
  BlockQuery(const BoxIndex& index, Keep keep, const Block& boxes, LaneMask& active)
      : index_(index),
        keep_(keep),
        active_(active),
        dimension_(index.axes()->dimension()),
        columns_(scratch_.array<Column>(dimension_)),
        lanes_(scratch_.array<std::uint8_t>(active.count())),
        queries_(scratch_.array<Interval>(lanes_.size() * dimension_)),
        hull_(scratch_.array<Interval>(dimension_)) {
    for (std::size_t k = 0; k < dimension_; ++k) columns_[k] = boxes[index.axes()->variables()[k]];
    std::size_t count = 0;
    for (const std::size_t lane : active) {
      for (std::size_t k = 0; k < dimension_; ++k) query(count)[k] = columns_[k].get(lane);
      lanes_[count++] = lane;
    }
  }

  void run() {
    for (std::size_t first = 0; first < lanes_.size(); first += kLongestRun)
      run(first, std::min(first + kLongestRun, lanes_.size()));
  }

 private:
  static constexpr std::size_t kLongestRun = 32;
  static constexpr std::size_t kShortestRun = 4;
  static constexpr std::size_t kMostNear = 24;

  std::span<Interval> query(std::size_t i) { return queries_.subspan(i * dimension_, dimension_); }

  void run(std::size_t first, std::size_t last) {
    poll_abort();
    const bool has_near = gather(first, last);
    if (!has_near && last - first > kShortestRun) {
      run(first, (first + last) / 2);
      return run((first + last) / 2, last);
    }
    for (std::size_t i = first; i < last; ++i) {
      if (!(has_near ? narrow_by_near(query(i)) : narrow_by_tree(query(i)))) {
        active_.remove(lanes_[i]);
        continue;
      }
      for (std::size_t k = 0; k < dimension_; ++k) columns_[k].set(lanes_[i], query(i)[k]);
    }
  }

  // Finds the boxes that meet the hull of these queries, unless there are too many.
  bool gather(std::size_t first, std::size_t last) {
    std::ranges::fill(hull_, kNothing);
    for (std::size_t i = first; i < last; ++i) {
      for (std::size_t k = 0; k < dimension_; ++k) hull_[k] = joined(hull_[k], query(i)[k]);
    }
    near_count_ = 0;
    const BoxTree& tree = index_.set();
    return !tree.search([&](const Interval* box) { return meet(box, hull_.data(), dimension_); },
                        [&](BoxId id) {
                          near_[near_count_++] = tree.boxes()[id];
                          return near_count_ == kMostNear;
                        });
  }

  bool narrow_by_tree(std::span<Interval> sides) const {
    return keep_ == Keep::Inside ? index_.hull_inside(sides) : index_.hull_outside(sides);
  }

  bool narrow_by_near(std::span<Interval> sides) {
    std::array<const Interval*, kMostNear> met;
    std::size_t count = 0;
    for (const Interval* box : std::span(near_).first(near_count_)) {
      if (!meet(box, sides.data(), dimension_)) continue;
      if (holds(box, sides.data(), dimension_)) return keep_ == Keep::Inside;
      met[count++] = box;
    }
    if (count == 0) return keep_ == Keep::Outside;
    if (keep_ == Keep::Outside) return narrow_to_gaps(std::span(met).first(count), sides);
    for (std::size_t k = 0; k < dimension_; ++k) {
      Interval side = kNothing;
      for (std::size_t i = 0; i < count; ++i) side = joined(side, met[i][k]);
      sides[k] = clipped(side, sides[k]);
    }
    return true;
  }

  Scratch scratch_;
  const BoxIndex& index_;
  Keep keep_;
  LaneMask& active_;
  std::size_t dimension_;
  std::span<Column> columns_;
  std::span<std::uint8_t> lanes_;
  std::span<Interval> queries_;
  std::span<Interval> hull_;
  std::array<const Interval*, kMostNear> near_{};
  std::size_t near_count_ = 0;
};

}  // namespace

void narrow_block(const BoxIndex& index, Keep keep, const Block& boxes, LaneMask& active) {
  BlockQuery(index, keep, boxes, active).run();
}

}  // namespace pav
