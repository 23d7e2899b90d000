#include "stdlib/contractor/existence_search.hpp"

#include <algorithm>

#include "stdlib/base/stop.hpp"
#include "stdlib/contractor/blocks.hpp"
#include "stdlib/contractor/forward_backward.hpp"
#include "stdlib/subpaving/cutting.hpp"

namespace pav {
namespace {

// Boxes of one dimension, each with the group that it belongs to.
class Rows {
 public:
  explicit Rows(std::size_t dimension) : dimension_(dimension) {}
  std::size_t size() const { return owners_.size(); }
  std::size_t owner(std::size_t row) const { return owners_[row]; }
  std::span<Interval> operator[](std::size_t row) {
    return {sides_.data() + row * dimension_, dimension_};
  }
  std::span<Interval> add(std::size_t owner, std::span<const Interval> sides) {
    owners_.push_back(owner);
    sides_.insert(sides_.end(), sides.begin(), sides.end());
    return (*this)[size() - 1];
  }
  void clear() { owners_.clear(), sides_.clear(); }

 private:
  std::size_t dimension_;
  std::vector<std::size_t> owners_;
  std::vector<Interval> sides_;
};

// On the sides that both have; returns whether anything is left.
bool meet_sides(std::span<Interval> sides, std::span<const Interval> other) {
  for (std::size_t i = 0; i < std::min(sides.size(), other.size()); ++i) {
    if ((sides[i] = intersect(sides[i], other[i])).is_empty()) return false;
  }
  return true;
}

class Exploration {
 public:
  Exploration(const ExistenceSearch& search, const Block& boxes)
      : search_(search),
        free_count_(search.free.size()),
        dimension_(search.joint_axes->dimension()),
        open_(free_count_),
        pieces_(dimension_),
        next_(dimension_),
        fine_(dimension_) {
    for (std::size_t size = 1; size < boxes.count; size *= kFanOut) group_size_ = size;
    group_size_ = std::min(group_size_, kLargestGroup);
    std::vector<Interval> sides(dimension_);
    for (std::size_t i = 0; i < search.hidden.size(); ++i) {
      const auto& [variable, range, blurs] = search.hidden[i];
      sides[free_count_ + i] =
          variable.is_integer() ? integers_in(range.enclosure()) : range.enclosure();
    }
    open_groups(boxes, nullptr);
    if (std::ranges::any_of(sides, &Interval::is_empty)) return;
    for (std::size_t group = 0; group < open_.size(); ++group) {
      std::ranges::copy(open_[group], sides.begin());
      pieces_.add(group, sides);
    }
  }

  void explore(const Block& boxes) {
    for (refine(); group_size_ > 1; refine()) {
      Rows parents = std::move(open_);
      group_size_ /= kFanOut;
      open_groups(boxes, &parents);
      for (std::size_t i = 0; i < fine_.size(); ++i) {
        const std::size_t first = fine_.owner(i) * kFanOut;
        for (std::size_t group = first; group < std::min(first + kFanOut, open_.size()); ++group)
          pieces_.add(group, fine_[i]);
      }
      fine_.clear();
    }
  }

  LaneMask keep_unproved(const Block& boxes) {
    for (const std::size_t lane : is_open_) {
      for (std::size_t i = 0; i < free_count_; ++i)
        boxes[search_.free[i]].set(lane, open_[lane][i]);
    }
    return is_open_;
  }

  // The points with a witness are those outside the open box, or in a piece that is left.
  LaneMask keep_possible(const Block& boxes) {
    LaneMask kept = boxes.lanes() - is_open_;
    std::vector<Interval> hulls(boxes.count * free_count_, Interval::empty());
    for (std::size_t row = 0; row < fine_.size(); ++row) {
      kept.add(fine_.owner(row));
      for (std::size_t i = 0; i < free_count_; ++i) {
        Interval& side = hulls[fine_.owner(row) * free_count_ + i];
        side = hull(side, fine_[row][i]);
      }
    }
    for (const std::size_t lane : is_open_) {
      const std::span<Interval> sides = std::span(hulls).subspan(lane * free_count_, free_count_);
      for (std::size_t i = 0; i < free_count_; ++i) {
        const Interval whole = boxes[search_.free[i]].get(lane), open = open_[lane][i];
        if (whole == open) continue;
        kept.add(lane);
        const Interval proved{whole.lo < open.lo ? whole.lo : open.hi,
                              open.hi < whole.hi ? whole.hi : open.lo};
        for (std::size_t j = 0; j < free_count_; ++j)
          sides[j] = hull(sides[j], j == i ? proved : boxes[search_.free[j]].get(lane));
      }
      for (std::size_t i = 0; i < free_count_; ++i) boxes[search_.free[i]].set(lane, sides[i]);
    }
    return kept;
  }

 private:
  static constexpr std::size_t kFanOut = 4;
  static constexpr std::size_t kLargestGroup = 64;

  // Each group's open box holds those of its points for which no witness is known.
  void open_groups(const Block& boxes, Rows* parents) {
    const LaneMask open_parents = is_open_;
    open_ = Rows(free_count_);
    is_open_ = {};
    scales_.clear();
    std::vector<Interval> sides(free_count_);
    for (std::size_t first = 0; first < boxes.count; first += group_size_) {
      const std::size_t group = first / group_size_;
      for (std::size_t i = 0; i < free_count_; ++i) {
        sides[i] = Interval::empty();
        for (std::size_t lane = first; lane < std::min(first + group_size_, boxes.count); ++lane) {
          sides[i] = hull(sides[i], boxes[search_.free[i]].get(lane));
        }
      }
      scales_.add(group, sides);
      if (parents == nullptr ||
          (open_parents.has(group / kFanOut) && meet_sides(sides, (*parents)[group / kFanOut])))
        is_open_.add(group);
      open_.add(group, sides);
    }
  }

  // Until each piece is dropped, or fine enough for the size of its group.
  void refine() {
    constexpr int kMostLevels = 400;
    Scratch scratch;
    Block block = new_block(scratch, search_.joint_axes, kBlockLanes);
    std::array<std::size_t, kBlockLanes> owners{};
    for (int level = 0; pieces_.size() > 0; ++level) {
      poll_abort();
      const bool may_split = level < kMostLevels && !stop_requested();
      for (const std::size_t group : is_open_)
        room_[group] = may_split ? search_.splitter.most_pieces(subject(group)) : 0;
      for (Rows* rows : {&pieces_, &fine_}) {
        for (std::size_t row = 0; row < rows->size(); ++row) --room_[rows->owner(row)];
      }
      block.count = 0;
      for (std::size_t row = 0; row < pieces_.size(); ++row) {
        const std::size_t owner = pieces_.owner(row);
        if (is_open_.has(owner) && meet_sides(pieces_[row], open_[owner])) {
          owners[block.count] = owner;
          block.write(block.count++, pieces_[row]);
        }
        if (block.count == kBlockLanes || (row + 1 == pieces_.size() && block.count > 0))
          examine(block, owners), block.count = 0;
      }
      std::swap(pieces_, next_);
      next_.clear();
    }
  }

  void examine(const Block& all_pieces, std::array<std::size_t, kBlockLanes>& owners) {
    const LaneMask kept = search_.refuter->contract(all_pieces, all_pieces.lanes());
    if (kept.none()) return;
    Scratch scratch;
    const Block pieces = packed(scratch, all_pieces, kept);
    std::size_t count = 0;
    for (const std::size_t lane : kept) owners[count++] = owners[lane];

    const Block trial = copy_of(scratch, pieces);
    for (std::size_t lane = 0; lane < count; ++lane) trial.write(lane, open_[owners[lane]]);
    LaneMask tried;
    for (std::size_t lane = 0; lane < count; ++lane) {
      if (is_open_.has(owners[lane])) tried.add(lane);
    }
    const LaneMask unproved = search_.witness.narrow_to_unproved(trial, tried);
    const std::span<Interval> sides = scratch.array<Interval>(dimension_);
    for (const std::size_t lane : tried) {
      trial.read(lane, sides);
      if (!unproved.has(lane) || !meet_sides(open_[owners[lane]], sides))
        is_open_.remove(owners[lane]);
    }

    const std::span<PieceSplitter::Subject> subjects = scratch.array<PieceSplitter::Subject>(count);
    for (std::size_t lane = 0; lane < count; ++lane) subjects[lane] = subject(owners[lane]);
    const std::span<std::size_t> chosen = scratch.array<std::size_t>(count);
    search_.splitter.choose_sides(pieces, subjects, chosen);
    for (std::size_t lane = 0; lane < count; ++lane) {
      if (!is_open_.has(owners[lane])) continue;
      pieces.read(lane, sides);
      const std::size_t axis = chosen[lane];
      if (axis == Axes::kAbsent || room_[owners[lane]] <= 0) {
        fine_.add(owners[lane], sides);
      } else {
        const auto [lower, upper] = halves_of(sides[axis], search_.joint_axes->variables()[axis]);
        next_.add(owners[lane], sides)[axis] = lower;
        next_.add(owners[lane], sides)[axis] = upper;
        --room_[owners[lane]];
      }
    }
  }

  PieceSplitter::Subject subject(std::size_t group) { return {scales_[group], group_size_ > 1}; }

  const ExistenceSearch& search_;
  std::size_t free_count_;
  std::size_t dimension_;
  std::size_t group_size_ = 1;
  Rows open_;
  LaneMask is_open_;
  Rows scales_{free_count_};  // each group's hull
  Rows pieces_;
  Rows next_;
  Rows fine_;
  std::array<double, kBlockLanes> room_{};  // how many more pieces each group may have
};

const Axes* joint_axes_of(std::vector<Variable> variables, std::span<const Binder> hidden) {
  for (const Binder& binder : hidden) variables.push_back(binder.variable);
  return Axes::of(variables);
}

}  // namespace

ExistenceSearch::ExistenceSearch(const Constraint& body, std::vector<Binder> binders,
                                 std::vector<Variable> free_variables)
    : hidden(std::move(binders)),
      free(std::move(free_variables)),
      joint_axes(joint_axes_of(free, hidden)),
      refuter(outer_contractor(body)),
      witness(body, hidden),
      splitter(body, hidden) {}

LaneMask ExistenceSearch::narrow(const Block& boxes, LaneMask active, bool is_negated) const {
  if (active.none()) return active;
  Scratch scratch;
  const Block dense = packed(scratch, boxes, active);
  Exploration run(*this, dense);
  run.explore(dense);
  const LaneMask kept = is_negated ? run.keep_unproved(dense) : run.keep_possible(dense);
  unpack(boxes, active, dense);
  return unpack(kept, active);
}

}  // namespace pav
