#include "stdlib/dynamics/following.hpp"

#include <fmt/core.h>

#include "stdlib/algebra/box_list.hpp"
#include "stdlib/base/error.hpp"
#include "stdlib/base/stop.hpp"

namespace pav::dynamics {
namespace {

class Follower {
 public:
  Follower(const System& system, CellTree& cells, const Precision& eps, Stretch stretch)
      : system_(system),
        cells_(cells),
        eps_(eps),
        stretch_(stretch),
        added_(cells.axes()),
        wide_(cells.axes()) {}

  // After a stop, the hull of a slice stands for its boxes.
  void follow(const Block& slice) {
    const std::size_t dimension = system_.dimension();
    boxes_.resize(slice.count * dimension);
    is_wide_.assign(slice.count, false);
    for (std::size_t i = 0; i < slice.count; ++i) slice.read(i, {box(i), dimension});
    for (std::size_t i = 0; i < boxes_.size(); ++i) {
      if (boxes_[i].is_bounded() || stop_requested()) continue;
      throw Error(fmt::format("cannot follow a set that is unbounded in {}",
                              cells_.axes()->variables()[i % dimension].name()));
    }
    for (std::size_t i = slice.count; i-- > 0;) add_tasks(i);
    while (!tasks_.empty() && !stop_requested()) run_some();
    if (tasks_.empty()) return;
    for (std::size_t i = dimension; i < boxes_.size(); ++i)
      boxes_[i % dimension] = hull(boxes_[i % dimension], boxes_[i]);
    is_wide_[0] = false;
    tasks_.clear();
    add_tasks(0);
    while (!tasks_.empty()) run_some();
  }

  Followed finish() && { return {std::move(added_).finish(), std::move(wide_).finish()}; }

 private:
  struct Task {
    std::size_t box;
    const Piece* control;
    const Piece* disturbance;
  };

  Interval* box(std::size_t index) { return &boxes_[index * system_.dimension()]; }

  void add_tasks(std::size_t index) {
    for (const auto& control : system_.controls()) {
      for (const auto& disturbance : system_.disturbances())
        tasks_.push_back({index, control.get(), disturbance.get()});
    }
  }

  bool can_sharpen(const Piece& disturbance) const {
    constexpr std::uint32_t kDeepestCut = 16;
    return !system_.has_plain_disturbances() && disturbance.effect > 0 &&
           disturbance.depth < kDeepestCut;
  }

  // Depth first, so that what the first pieces cover spares the later ones. A piece that may be cut
  // comes with the image under its centre.
  void run_some() {
    constexpr std::size_t kCentre = 2;
    poll_abort();
    const auto count = static_cast<std::ptrdiff_t>(std::min(tasks_.size(), kBlockLanes));
    const std::vector<Task> taken(tasks_.rbegin(), tasks_.rbegin() + count);
    tasks_.erase(tasks_.end() - count, tasks_.end());
    std::vector<Interval> images(2 * taken.size() * system_.dimension(), Interval::entire());
    std::array<Landing, 2 * kBlockLanes> landings{};
    std::vector<Trial> trials;
    for (const Task& task : taken) {
      const auto add = [&](const Piece& disturbance) {
        trials.push_back({box(task.box), task.control->sides.data(), disturbance.sides.data(),
                          &images[trials.size() * system_.dimension()], &landings[trials.size()]});
      };
      add(*task.disturbance);
      if (can_sharpen(*task.disturbance)) add(*system_.parts_of(*task.disturbance)[kCentre]);
    }
    system_.compute(trials);
    const Trial* trial = trials.data();
    for (const Task& task : taken) {
      const Trial& whole = *trial++;
      settle(task, whole, can_sharpen(*task.disturbance) ? trial++ : nullptr);
    }
    if (!to_sweep_.empty()) sweep();
  }

  // The end of a step tells nothing of its way, which is known only once it is swept.
  void settle(const Task& task, const Trial& whole, const Trial* centre) {
    if (is_wide_[task.box]) return;
    const bool lands = *whole.landing != Landing::Never;
    if (stretch_ == Stretch::Ends && (!lands || is_covered(whole.image))) return;
    if (stop_requested() || centre == nullptr || !lands || needs_cutting(task.box) ||
        is_nearly(whole, *centre))
      return cover(task.box, whole);
    cover(task.box, *centre);
    const Pieces& parts = system_.parts_of(*task.disturbance);
    for (const int half : {1, 0}) tasks_.push_back({task.box, task.control, parts[half].get()});
  }

  bool is_covered(const Interval* image) {
    NodeId home = CellTree::kRoot;
    cells_.survey(image, home, survey_);
    return (survey_.kinds & kOpen) == 0;
  }

  bool needs_cutting(std::size_t index) {
    return !stop_requested() && side_to_cut(box(index), *cells_.axes(), eps_).has_value();
  }

  void cover(std::size_t index, const Trial& trial) {
    if (system_.sweeps(stretch_)) {
      to_sweep_.push_back(trial);
    } else if (*trial.landing != Landing::Never) {
      cover(index, trial.image);
    }
  }

  void cover(std::size_t index, const Interval* image) {
    if (!needs_cutting(index)) return cells_.cover(image, eps_, added_);
    is_wide_[index] = true;
    wide_.add({box(index), system_.dimension()});
  }

  void sweep() {
    system_.sweep(to_sweep_, stretch_, [&](std::size_t lane, const Interval* part, bool is_finest) {
      const std::size_t index = (to_sweep_[lane].state - boxes_.data()) / system_.dimension();
      if (is_wide_[index] || is_covered(part)) return false;
      if (!is_finest && !stop_requested() && side_to_cut(part, *cells_.axes(), eps_)) return true;
      cover(index, part);
      return false;
    });
    to_sweep_.clear();
  }

  bool is_nearly(const Trial& whole, const Trial& centre) const {
    if (*centre.landing == Landing::Never) return false;
    for (std::size_t k = 0; k < system_.dimension(); ++k) {
      const double slack = eps_.limit() * eps_.unit(cells_.axes()->variables()[k]);
      if (whole.image[k].width() > centre.image[k].width() + slack) return false;
    }
    return true;
  }

  const System& system_;
  CellTree& cells_;
  Precision eps_;
  Stretch stretch_;
  SubpavingBuilder added_;
  SubpavingBuilder wide_;
  std::vector<Interval> boxes_;
  std::vector<bool> is_wide_;
  std::vector<Task> tasks_;
  std::vector<Trial> to_sweep_;
  CellTree::Survey survey_;
};

}  // namespace

Followed follow(const System& system, CellTree& cells, const Subpaving& boxes, const Precision& eps,
                Stretch stretch) {
  eps.check(*algebra::box_axes(boxes));
  Follower follower(system, cells, eps, stretch);
  if (stretch == Stretch::Way && !system.sweeps(stretch)) return std::move(follower).finish();
  const Subpaving in_order = reordered(boxes, cells.axes());
  for (const Slice& slice : in_order.slices()) follower.follow(slice.boxes);
  return std::move(follower).finish();
}

}  // namespace pav::dynamics
