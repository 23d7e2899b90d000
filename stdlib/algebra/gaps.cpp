#include "stdlib/algebra/gaps.hpp"

#include <array>

#include "stdlib/base/stop.hpp"

namespace pav::algebra {
namespace {

// Looks for the points of a query that no box covers, by taking one box after another out of it.
// Boxes are closed and finitely many, so those that do not bite a cell cannot help to cover it.
class GapSearch {
 public:
  bool narrow(const BoxTree& tree, std::span<Interval> query) {
    tree_ = &tree;
    return search(query, kUngathered);
  }

  bool narrow(std::span<const Interval* const> boxes, std::span<Interval> query) {
    std::ranges::copy(boxes, cutters_.begin());
    cutter_count_ = boxes.size();
    return search(query, 0);
  }

 private:
  bool search(std::span<Interval> query, std::size_t start) {
    dimension_ = query.size();
    work_ = 0;
    found_ = false;
    hull_.assign(dimension_, kNothing);
    cell_.assign(query.begin(), query.end());
    point_.resize(dimension_);
    pending_.clear();
    first_cutters_.clear();
    examine(start);
    while (!first_cutters_.empty()) {
      poll_abort();
      std::copy(pending_.end() - dimension_, pending_.end(), cell_.begin());
      pending_.resize(pending_.size() - dimension_);
      const std::size_t first_cutter = first_cutters_.back();
      first_cutters_.pop_back();
      if (found_ && work_ > kEnoughWork) {
        add_gap(cell_.data());
      } else if (!holds(hull_.data(), cell_.data(), dimension_)) {
        examine(first_cutter);
      }
    }
    if (found_) std::ranges::copy(hull_, query.begin());
    return found_;
  }

  static constexpr std::size_t kFewCutters = 32;
  static constexpr std::size_t kUngathered = kFewCutters + 1;

  // Once a gap is known, further work only sharpens the hull.
  static constexpr std::size_t kEnoughWork = 160;
  static constexpr std::size_t kWorkOfSearch = 32;

  // The cells cut from one gathering are on top of the stack, so they end before the next begins.
  void examine(std::size_t first_cutter) {
    if (first_cutter == kUngathered) {
      const bool is_query = work_ == 0;
      work_ += kWorkOfSearch;
      if (gather_finds_cover()) return;
      if (cutter_count_ == kFewCutters) {
        if (is_query) probe_corners();
        take_out(central_cutter(), kUngathered);
        return;
      }
      first_cutter = 0;
    }
    ++work_;
    for (std::size_t i = first_cutter; i < cutter_count_; ++i) {
      if (!bites(cutters_[i], cell_.data(), dimension_)) continue;
      take_out(cutters_[i], i + 1);
      return;
    }
    add_gap(cell_.data());
  }

  bool gather_finds_cover() {
    bool covered = false;
    cutter_count_ = 0;
    tree_->search([&](const Interval* box) { return bites(box, cell_.data(), dimension_); },
                  [&](BoxId id) {
                    const Interval* box = tree_->boxes()[id];
                    covered = holds(box, cell_.data(), dimension_);
                    cutters_[cutter_count_++] = box;
                    return covered || cutter_count_ == kFewCutters;
                  });
    return covered;
  }

  // A large query that crosses the set's edge most often has a corner outside.
  void probe_corners() {
    constexpr std::size_t kFreeAxes = 4;
    for (std::size_t corner = 0; corner >> std::min(dimension_, kFreeAxes) == 0; ++corner) {
      for (std::size_t k = 0; k < dimension_; ++k) {
        point_[k] = Interval::point((corner >> k % kFreeAxes & 1) != 0 ? cell_[k].hi : cell_[k].lo);
      }
      if (!tree_->meets(point_.data())) add_gap(point_.data());
    }
  }

  // Taking out a box at the centre leaves cells of about half the size.
  const Interval* central_cutter() {
    for (std::size_t k = 0; k < dimension_; ++k) point_[k] = Interval::point(cell_[k].mid());
    const Interval* best = nullptr;
    double largest = 0;
    std::size_t seen = 0;
    tree_->search([&](const Interval* box) { return holds(box, point_.data(), dimension_); },
                  [&](BoxId id) {
                    const Interval* box = tree_->boxes()[id];
                    if (!bites(box, cell_.data(), dimension_)) return false;
                    const double size = size_in_cell(box);
                    if (best == nullptr || size > largest) {
                      best = box;
                      largest = size;
                    }
                    return ++seen == kFewCutters;
                  });
    if (best != nullptr) return best;
    add_gap(point_.data());
    return cutters_[0];
  }

  double size_in_cell(const Interval* box) const {
    double size = 1;
    for (std::size_t k = 0; k < dimension_; ++k) {
      const Interval side = clipped(box[k], cell_[k]);
      if (!side.is_point()) size *= side.hi - side.lo;
    }
    return size;
  }

  void take_out(const Interval* box, std::size_t first_cutter) {
    peel(cell_, box, [&] {
      pending_.insert(pending_.end(), cell_.begin(), cell_.end());
      first_cutters_.push_back(first_cutter);
    });
  }

  void add_gap(const Interval* gap) {
    found_ = true;
    for (std::size_t k = 0; k < dimension_; ++k) hull_[k] = joined(hull_[k], gap[k]);
  }

  const BoxTree* tree_ = nullptr;
  std::size_t dimension_ = 0;
  std::size_t work_ = 0;
  bool found_ = false;
  std::vector<Interval> hull_;
  std::vector<Interval> cell_;
  std::vector<Interval> point_;

  // The cells still to examine, and for each the first of `cutters_` that may bite it.
  std::vector<Interval> pending_;
  std::vector<std::size_t> first_cutters_;

  std::array<const Interval*, kFewCutters> cutters_{};
  std::size_t cutter_count_ = 0;
};

GapSearch& gap_search() {
  thread_local GapSearch search;
  return search;
}

}  // namespace

bool narrow_to_gaps(const BoxTree& tree, std::span<Interval> query) {
  return gap_search().narrow(tree, query);
}

bool narrow_to_gaps(std::span<const Interval* const> boxes, std::span<Interval> query) {
  return gap_search().narrow(boxes, query);
}

}  // namespace pav::algebra
