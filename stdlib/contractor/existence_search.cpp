#include "stdlib/contractor/existence_search.hpp"

#include <algorithm>

#include "stdlib/base/stop.hpp"
#include "stdlib/contractor/bisection.hpp"
#include "stdlib/contractor/blocks.hpp"
#include "stdlib/contractor/equations.hpp"
#include "stdlib/contractor/forward_backward.hpp"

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

double width_of(Interval side) { return side.hi - side.lo; }

void collect_atoms(const NormalForm& form, std::vector<Atom>& atoms, bool& is_all) {
  atoms.insert(atoms.end(), form.atoms.begin(), form.atoms.end());
  is_all = is_all && form.opaque.empty();
  for (const NormalForm& group : form.groups) collect_atoms(group, atoms, is_all);
}

std::vector<Atom> atoms_of(const Constraint& body, bool& is_all) {
  std::vector<Atom> atoms;
  collect_atoms(relax(body, false), atoms, is_all);
  return atoms;
}

}  // namespace

class ExistenceSearch::Run {
 public:
  Run(const ExistenceSearch& search, const Block& boxes)
      : search_(search),
        free_count_(search.free_.size()),
        dimension_(search.joint_axes_->dimension()),
        open_(free_count_),
        pieces_(dimension_),
        next_(dimension_),
        fine_(dimension_) {
    for (std::size_t size = 1; size < boxes.count; size *= kFanOut) group_size_ = size;
    group_size_ = std::min(group_size_, kLargestGroup);
    std::vector<Interval> sides(dimension_);
    for (std::size_t i = 0; i < search.hidden_.size(); ++i) {
      const auto& [variable, range] = search.hidden_[i];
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
        boxes[search_.free_[i]].set(lane, open_[lane][i]);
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
        const Interval whole = boxes[search_.free_[i]].get(lane), open = open_[lane][i];
        if (whole == open) continue;
        kept.add(lane);
        const Interval proved{whole.lo < open.lo ? whole.lo : open.hi,
                              open.hi < whole.hi ? whole.hi : open.lo};
        for (std::size_t j = 0; j < free_count_; ++j)
          sides[j] = hull(sides[j], j == i ? proved : boxes[search_.free_[j]].get(lane));
      }
      for (std::size_t i = 0; i < free_count_; ++i) boxes[search_.free_[i]].set(lane, sides[i]);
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
          sides[i] = hull(sides[i], boxes[search_.free_[i]].get(lane));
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
    Block block = new_block(scratch, search_.joint_axes_, kBlockLanes);
    std::array<std::size_t, kBlockLanes> owners{};
    for (int level = 0; pieces_.size() > 0; ++level) {
      poll_abort();
      may_split_ = level < kMostLevels && !stop_requested();
      crowds_.fill(0);
      for (Rows* rows : {&pieces_, &fine_}) {
        for (std::size_t row = 0; row < rows->size(); ++row) ++crowds_[rows->owner(row)];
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
    const LaneMask kept = search_.refuter_->contract(all_pieces, all_pieces.lanes());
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
    const LaneMask unproved = search_.witness_.narrow_to_unproved(trial, tried);
    const std::span<Interval> sides = scratch.array<Interval>(dimension_);
    for (const std::size_t lane : tried) {
      trial.read(lane, sides);
      if (!unproved.has(lane) || !meet_sides(open_[owners[lane]], sides))
        is_open_.remove(owners[lane]);
    }

    const Columns urges = urges_to_split(scratch, pieces, owners);
    for (std::size_t lane = 0; lane < count; ++lane) {
      if (!is_open_.has(owners[lane])) continue;
      pieces.read(lane, sides);
      const std::size_t axis = side_to_split(sides, owners[lane], urges.from_lane(lane));
      if (axis == Axes::kAbsent) {
        fine_.add(owners[lane], sides);
      } else {
        const auto [lower, upper] = halves_of(sides[axis], search_.joint_axes_->variables()[axis]);
        next_.add(owners[lane], sides)[axis] = lower;
        next_.add(owners[lane], sides)[axis] = upper;
        ++crowds_[owners[lane]];
      }
    }
  }

  // For each hidden side, in `hi`: the most that it makes an undecided formula vary, over how much
  // the group's box does. Where slopes cannot tell, it is negative.
  Columns urges_to_split(Scratch& scratch, const Block& pieces,
                         const std::array<std::size_t, kBlockLanes>& owners) {
    const Jacobian& slopes = search_.slopes_;
    const Columns urges = scratch.columns(dimension_, pieces.count);
    for (std::size_t i = 0; i < dimension_; ++i) kernels().fill(urges[i], {}, pieces.count);
    Scratch own;
    Evaluation evaluation(own, slopes.tape(), pieces.count);
    load_inputs(evaluation, pieces);
    evaluation.run_all();
    LaneMask blind = search_.has_slopes_for_all_ ? LaneMask{} : pieces.lanes();
    for (std::size_t row = 0; row < slopes.row_count(); ++row) {
      const Verdicts verdicts =
          kernels().test(evaluation[slopes.value(row)], search_.atoms_[row].range, pieces.count);
      const LaneMask undecided = pieces.lanes() - verdicts.contained - verdicts.disjoint;
      const LaneMask regular = slopes.regular_lanes(evaluation, row);
      blind |= undecided - regular;
      for (const std::size_t lane : undecided& regular) {
        double variation = 1e-300;
        for (const bool is_hidden : {false, true}) {
          for (const Jacobian::Entry& entry : slopes.row(row)) {
            const std::size_t axis = search_.joint_axes_->find(slopes.variables()[entry.column]);
            if ((axis >= free_count_) != is_hidden) continue;
            const double slope = evaluation[entry.slot].get(lane).magnitude();
            if (!is_hidden) variation += slope * width_of(scales_[owners[lane]][axis]);
            if (is_hidden)
              urges[axis].hi[lane] = std::max(urges[axis].hi[lane],
                                              slope * width_of(pieces[axis].get(lane)) / variation);
          }
        }
      }
    }
    for (const std::size_t lane : blind) urges[0].neg_lo[lane] = 1;
    return urges;
  }

  // A smaller box gets finer pieces, and more of them, which is why the contractors converge.
  std::size_t side_to_split(std::span<const Interval> sides, std::size_t group, Columns urges) {
    double width = 0, share = 0;
    for (const Interval side : scales_[group]) {
      width = std::max(width, width_of(side));
      if (side.is_bounded())
        share = std::max(share, width_of(side) / (side.magnitude() + width_of(side) + 1e-300));
    }
    constexpr double kCrowd = 32, kUrge = 0.25;
    const double most_pieces =
        std::clamp(kCrowd / std::sqrt(std::min(width, share) + 1e-300), 64.0, 4096.0) *
        search_.hidden_.size();
    if (!may_split_ || crowds_[group] >= most_pieces / (group_size_ > 1 ? 4 : 1))
      return Axes::kAbsent;
    const bool is_blind = urges[0].neg_lo[0] > 0;
    std::size_t chosen = Axes::kAbsent;
    double most = 1;
    for (std::size_t axis = free_count_; axis < dimension_; ++axis) {
      const auto& [variable, range] = search_.hidden_[axis - free_count_];
      const double whole = width_of(range.enclosure());
      const double coarseness =
          width_of(sides[axis]) /
          (std::min(width, whole < kInfinity ? whole * share : width) + 1e-300);
      // A formula that hardly depends on the box would ask for pieces without end.
      double urge = std::min(urges[axis].hi[0] / kUrge, 64 * coarseness);
      if (is_blind) urge = std::max(urge, coarseness);
      if (!sides[axis].is_bounded() || (variable.is_integer() && group_size_ == 1))
        urge = 2 + width_of(sides[axis]);
      if (urge > most && can_split(sides[axis], variable)) most = urge, chosen = axis;
    }
    return chosen;
  }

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
  std::array<std::size_t, kBlockLanes> crowds_{};
  bool may_split_ = true;
};

ExistenceSearch::ExistenceSearch(const Constraint& body, std::vector<Binder> hidden,
                                 std::vector<Variable> free)
    : hidden_(std::move(hidden)),
      free_(std::move(free)),
      refuter_(outer_contractor(body)),
      witness_(body, hidden_),
      atoms_(atoms_of(body, has_slopes_for_all_)),
      slopes_(formulas_of(atoms_), Regularity::Lipschitz) {
  std::vector<Variable> variables = free_;
  for (const Binder& binder : hidden_) variables.push_back(binder.variable);
  joint_axes_ = Axes::of(variables);
}

LaneMask ExistenceSearch::narrow(const Block& boxes, LaneMask active, bool is_negated) const {
  if (active.none()) return active;
  Scratch scratch;
  const Block dense = packed(scratch, boxes, active);
  Run run(*this, dense);
  run.explore(dense);
  const LaneMask kept = is_negated ? run.keep_unproved(dense) : run.keep_possible(dense);
  unpack(boxes, active, dense);
  return unpack(kept, active);
}

}  // namespace pav
