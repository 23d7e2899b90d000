#include "stdlib/dynamics/arena.hpp"

#include <fmt/core.h>

#include "stdlib/algebra/algebra.hpp"
#include "stdlib/algebra/rows.hpp"
#include "stdlib/base/error.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/dynamics/as_written.hpp"
#include "stdlib/interval/rounding.hpp"

namespace pav::dynamics {
namespace {

constexpr int kAhead = 8;  // cells, to prefetch

}  // namespace

Arena::Arena(const Axes* axes, const Subpaving& set, const std::optional<Subpaving>& target,
             const std::function<SystemPtr(const Box&)>& make_system)
    : tree_(first_cells(axes, set, target.value_or(Subpaving()))),
      system_(make_system(tree_.hull())),
      fringe_(fringe_of_cells(set)),
      store_(*system_),
      has_target_(target.has_value()) {}

CellTree Arena::first_cells(const Axes* axes, const Subpaving& set, const Subpaving& target) {
  const std::optional<Subpaving> certain_set = certain_part(set), certain = certain_part(target);
  if (certain_set) certain_set_ = std::make_shared<CellTree>(axes, *certain_set, Subpaving());
  if (target.empty() || (!certain_set && !certain)) return {axes, set, target};
  possible_target_ = std::make_shared<CellTree>(axes, intersection(set, target), Subpaving());
  return {axes, set, intersection(certain_set.value_or(set), certain.value_or(target))};
}

bool Arena::meets_target(const Interval* box) const {
  return (possible_target_ ? possible_target_->find_touching(box, kOpen)
                           : tree_.find_touching(box, kTarget))
      .has_value();
}

// For a box that the cells cover.
bool Arena::is_certainly_in_set(const Interval* box) {
  if (!certain_set_) return true;
  NodeId home = CellTree::kRoot;
  certain_set_->survey(box, home, other_survey_);
  return other_survey_.kinds == kOpen;
}

CellTree& Arena::unplayed_cells() {
  if (has_started_) throw Error("cannot follow orbits in an arena that `spread` has worked on");
  return tree_;
}

void Arena::start() {
  for (std::size_t k = 0; k < axes()->dimension(); ++k) {
    if (!tree_.hull().sides[k].is_bounded())
      throw Error(fmt::format("the state {} must be bounded", axes()->variables()[k].name()));
  }
  has_started_ = true;
  data_.resize(tree_.size());
  const auto add = [&](NodeId node, std::span<const Interval> box) {
    was_stopped_ = was_stopped_ || stop_requested();
    if (tree_.kinds(node) == kOpen && !was_stopped_)
      add_cell(node, store_.add(box.data()), has_target_);
  };
  tree_.for_each_cell([](Kinds) { return false; }, add);
}

void Arena::add_cell(NodeId cell, Moves moves, bool may_touch_target) {
  data_[cell].moves = moves;
  data_[cell].is_cell = true;
  data_[cell].touches_target = may_touch_target && meets_target(store_.box(moves));
  enqueue(cell);
}

void Arena::remove_cell(NodeId cell) {
  if (data_[cell].is_doubtful) --doubtful_count_;
  data_[cell].is_cell = false;
  store_.remove(data_[cell].moves);
}

void Arena::enqueue(NodeId cell) {
  if (!std::exchange(data_[cell].is_queued, true)) queue_.push_back(cell);
}

// Usually they are some of the cells last returned, in order, and need no search.
std::vector<NodeId> Arena::cells_in(const Subpaving& boxes) const {
  const std::size_t dimension = axes()->dimension();
  std::vector<NodeId> found, near;
  std::size_t next = tree_.has_flat_cells() ? newly_doubtful_.size() : 0;
  reordered(boxes, axes()).for_each([&](std::span<const Interval> box) {
    if (stop_requested()) return;
    for (; next < newly_doubtful_.size(); ++next) {
      if (std::equal(box.begin(), box.end(), &their_boxes_[next * dimension]))
        return found.push_back(newly_doubtful_[next++]);
    }
    near.clear();
    tree_.find_open(box.data(), near);
    for (const NodeId cell : near) {
      if (data_[cell].is_cell &&
          algebra::holds(box.data(), store_.box(data_[cell].moves), dimension)) {
        found.push_back(cell);
      }
    }
  });
  return found;
}

// Without a target a bad control stays bad, and the halves need not try it.
void Arena::bisect(NodeId cell) {
  const NodeData whole = data_[cell];
  box_.assign(store_.box(whole.moves), store_.box(whole.moves) + axes()->dimension());
  const std::optional<std::size_t> axis = side_to_cut(box_.data(), *axes(), system_->scale(), 0);
  if (!axis) return;
  std::pair<Interval, Interval> halves;
  NodeId half = tree_.cut(cell, *axis, box_[*axis], halves);
  for (const Interval side : {halves.first, halves.second}) {
    box_[*axis] = side;
    data_.emplace_back();
    add_cell(half++, store_.add_part(box_.data(), whole.moves, !has_target_), whole.touches_target);
  }
  remove_cell(cell);
}

// A mark that comes after an assumed one may rest on it.
void Arena::mark(NodeId cell) {
  remove_cell(cell);
  tree_.mark(cell, has_assumed_ ? kAssumed : kProved,
             [&](NodeId changed) { wake_watchers(changed); });
}

void Arena::wake_watchers(NodeId changed) {
  for (std::uint32_t at = std::exchange(data_[changed].watchers, kNone); at != kNone;
       at = watchers_[at].next) {
    spare_watchers_.push_back(at);
    for (const auto [cell, arc] : std::span(watchers_[at].entries).first(watchers_[at].count)) {
      if (!data_[cell].is_cell) continue;
      store_.forget(data_[cell].moves, arc);
      enqueue(cell);
    }
  }
}

void Arena::watch(NodeId watched, Watchers::Entry entry) {
  std::uint32_t& first = data_[watched].watchers;
  if (first == kNone || watchers_[first].count == watchers_[first].entries.size()) {
    if (spare_watchers_.empty()) {
      if (watchers_.size() == kNone) throw Error("there are too many cells; use a larger eps");
      spare_watchers_.push_back(watchers_.size());
      watchers_.emplace_back();
    }
    Watchers& added = watchers_[spare_watchers_.back()];
    added.count = 0;
    added.next = std::exchange(first, spare_watchers_.back());
    spare_watchers_.pop_back();
  }
  watchers_[first].entries[watchers_[first].count++] = entry;
}

// An image that meets no mark must be told of any. One that meets some can only change by being
// covered, and until then one open node is a witness that it is not.
Verdict Arena::assess(Watchers::Entry entry, Arc& arc, const Interval* image) {
  if (arc.landing == Landing::Never) return Verdict::Bad;
  tree_.survey(image, arc.home, survey_);
  const bool may_be_good = (survey_.kinds & (has_target_ ? kOpen : kMarked)) == 0;
  const bool may_leave = arc.landing == Landing::Maybe || (survey_.kinds & kVoid) != 0 ||
                         (may_be_good && !is_certainly_in_set(image));
  if ((survey_.kinds & kMarked) == 0 && (has_target_ || !may_leave)) {
    for (const NodeId node : survey_.open) watch(node, entry);
    return has_target_ ? Verdict::Bad : Verdict::Good;
  }
  if (has_target_ && may_leave) return Verdict::Doubtful;
  if ((survey_.kinds & kOpen) != 0) {
    watch(survey_.open.back(), entry);
    return Verdict::Doubtful;
  }
  if (!has_target_) return Verdict::Bad;
  // A state on a face may take the control of either cell. So that it cannot go round in a circle,
  // a step must keep clear of the cells that will be won later, or else end in the target.
  if (survey_.has_tie && survey_.kinds != kTarget) {
    if (const std::optional<NodeId> touched = tree_.find_touching(image, kOpen, arc.home)) {
      watch(*touched, entry);
      return Verdict::Doubtful;
    }
  }
  return Verdict::Good;
}

void Arena::examine(NodeId cell) {
  constexpr double kFinestShare = 0.5;
  constexpr std::size_t kBudget = 464;  // the last cut then fits in a run of 512
  NodeData& data = data_[cell];
  data.is_queued = false;
  const Verdict verdict =
      store_.judge(data.moves, [&](std::uint32_t number, Arc& arc, const Interval* image) {
        return assess({cell, number}, arc, image);
      });
  if (verdict == (has_target_ ? Verdict::Good : Verdict::Bad)) {
    if (has_target_ && !has_assumed_) {
      winning_controls_.resize(tree_.size());
      store_.for_each_move(data.moves, [&](const Piece& control, Verdict of_move) {
        if (of_move == Verdict::Good) winning_controls_[cell] = &control;
      });
    }
    return mark(cell);
  }
  if (verdict == Verdict::Doubtful && store_.refine(data.moves, kFinestShare, kBudget))
    return enqueue(cell);
  // The points of the target on a face have arrived, wherever they go next.
  if ((verdict == Verdict::Doubtful || data.touches_target) && !data.is_doubtful) {
    data.is_doubtful = true;
    ++doubtful_count_;
    newly_doubtful_.push_back(cell);
  }
}

// The first cells of the queue, whose images are computed together.
void Arena::examine_some() {
  constexpr std::size_t kTrialsAtOnce = 8 * kBlockLanes;
  poll_abort();
  trials_.clear();
  std::size_t count = 0;
  for (; count < queue_.size() && count + trials_.size() < kTrialsAtOnce; ++count) {
    if (count + kAhead < queue_.size()) store_.prefetch(data_[queue_[count + kAhead]].moves);
    if (const NodeData& data = data_[queue_[count]]; data.is_cell)
      store_.list_trials(data.moves, trials_);
  }
  system_->compute(trials_);
  for (; count > 0; --count) {
    const NodeId cell = queue_.front();
    queue_.pop_front();
    if (data_[cell].is_cell) examine(cell);
  }
}

Subpaving Arena::spread(const Subpaving& to_cut, const Subpaving& to_assume) {
  constexpr std::size_t kCutsAtOnce = 256;
  if (!has_started_) start();
  const std::vector<NodeId> cut = cells_in(to_cut), assumed = cells_in(to_assume);
  newly_doubtful_.clear(), their_boxes_.clear();
  for (const NodeId cell : assumed) {
    if (!data_[cell].is_cell || stop_requested()) continue;
    has_assumed_ = true;
    mark(cell);
  }
  // Halves are examined while they are in cache. Some later cells are then marked, and not cut.
  for (auto next = cut.begin(); (next != cut.end() || !queue_.empty()) && !stop_requested();) {
    const RoundUpward upward;  // so that each cut need not set it
    for (; next != cut.end() && queue_.size() < kCutsAtOnce; ++next) {
      if (cut.end() - next > kAhead) store_.prefetch(data_[next[kAhead]].moves);
      if (data_[*next].is_cell) bisect(*next);
    }
    examine_some();
  }
  std::erase_if(newly_doubtful_,
                [&](NodeId cell) { return !data_[cell].is_cell || stop_requested(); });
  SubpavingBuilder doubtful(axes());
  for (const NodeId cell : newly_doubtful_) {
    const std::span box(store_.box(data_[cell].moves), axes()->dimension());
    for (const Interval side : box) their_boxes_.push_back(side);
    doubtful.add(box);
  }
  return std::move(doubtful).finish();
}

// When nothing is doubtful or waiting, the other side can answer from each open cell with a step
// that stays in the open cells or, with a target, is lost.
Outcome Arena::verdicts() const {
  const bool is_settled = has_started_ && !was_stopped_ && queue_.empty() && doubtful_count_ == 0;
  const Kinds forced_kinds = kTarget | kProved, free_kinds = is_settled ? kOpen : 0;
  const Kinds other_kinds = (kMarked | kOpen) & ~(forced_kinds | free_kinds);
  SubpavingBuilder forced(axes()), free(axes()), boundary(axes());
  const auto part_for = [&](Kinds kinds) {
    return (kinds & ~forced_kinds) == 0  ? &forced
           : (kinds & ~free_kinds) == 0  ? &free
           : (kinds & ~other_kinds) == 0 ? &boundary
                                         : nullptr;
  };
  tree_.for_each_cell([&](Kinds kinds) { return part_for(kinds) != nullptr; },
                      [&](NodeId node, auto box) { part_for(tree_.kinds(node))->add(box); });
  SubpavingBuilder law(system_->states_and_controls());
  std::vector<Interval> pair;
  tree_.for_each_cell([&](Kinds kinds) { return !has_target_ || (kinds & kProved) == 0; },
                      [&](NodeId node, std::span<const Interval> box) {
                        if (!has_target_ || tree_.kinds(node) != kProved) return;
                        const std::vector<Interval>& control = *winning_controls_[node]->certain;
                        pair.assign(box.begin(), box.end());
                        pair.insert(pair.end(), control.begin(), control.end());
                        law.add(pair);
                      });
  const auto finish = [&](SubpavingBuilder& builder) {
    Subpaving part = std::move(builder).finish();
    part.add_fringe(fringe_);
    return part;
  };
  return {finish(forced), finish(free), finish(boundary), finish(law)};
}

}  // namespace pav::dynamics
