// The first cells of a tree. Cuts follow the faces of the boxes given, so the cells tile the set
// and the target exactly.
#include <fmt/core.h>

#include <numeric>

#include "stdlib/algebra/algebra.hpp"
#include "stdlib/algebra/box_list.hpp"
#include "stdlib/base/error.hpp"
#include "stdlib/base/memory.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/dynamics/cell_tree.hpp"

namespace pav::dynamics {

using algebra::BoxId;
using algebra::BoxList;

// An integer side reaches half way to the next integers here, so that neighbours join.
class CellTree::Builder {
 public:
  Builder(CellTree& tree, const Subpaving& set, const Subpaving& target)
      : tree_(tree), axes_(tree.axes()->variables()), boxes_(axes_.size()) {
    add_boxes(set);
    first_target_ = boxes_.size();
    if (!target.empty()) add_boxes(intersection(set, target));
  }

  void build() {
    if (boxes_.empty()) {
      tree_.nodes_[kRoot].kinds = kVoid;
      return;
    }
    bounds_.assign(axes_.size(), Interval::empty());
    for (BoxId box = 0; box < boxes_.size(); ++box) {
      for (std::size_t k = 0; k < axes_.size(); ++k)
        bounds_[k] = pav::hull(bounds_[k], boxes_[box][k]);
    }
    for (std::size_t k = 0; k < axes_.size(); ++k)
      tree_.hull_.sides[k] = axes_[k].is_integer() ? integers_in(bounds_[k]) : bounds_[k];
    std::vector<BoxId> all(boxes_.size());
    std::iota(all.begin(), all.end(), 0);
    tile(kRoot, std::move(all), false);
  }

 private:
  struct Face {
    std::size_t axis;
    double at;
  };

  void add_boxes(const Subpaving& boxes) {
    if (boxes.empty()) return;
    BoxList more(boxes, tree_.axes());
    more.keep_if([&](BoxId box) {
      for (std::size_t k = 0; k < axes_.size(); ++k) {
        if (!axes_[k].is_integer()) continue;
        Interval& side = more[box][k] = integers_in(more[box][k]);
        if (side.is_empty()) return false;
        for (const double end : {side.lo, side.hi}) {
          if (std::abs(end) >= 0x1p52 && !std::isinf(end))
            throw Error(fmt::format("the state {} must stay below 2^52", axes_[k].name()));
        }
        side = {side.lo - 0.5, side.hi + 0.5};
      }
      return true;
    });
    boxes_.append(more);
  }

  // `near` lists the boxes that reach into the node, whose bounds are `bounds_`.
  void tile(NodeId node, std::vector<BoxId> near, bool is_in_set) {
    poll_abort();
    for (const BoxId box : near) {
      if (!algebra::holds(boxes_[box], bounds_.data(), axes_.size())) continue;
      is_in_set = true;
      if (box < first_target_) continue;
      tree_.nodes_[node].kinds = kTarget;
      return;
    }
    if (is_in_set) std::erase_if(near, [&](BoxId box) { return box < first_target_; });
    if (near.empty()) {
      tree_.nodes_[node].kinds = is_in_set ? kOpen : kVoid;
      return;
    }
    const auto [axis, at] = face_to_cut(near);
    const Interval side = bounds_[axis];
    std::array<std::vector<BoxId>, 2> halves;
    for (const BoxId box : near) {
      const Interval part = intersect(boxes_[box][axis], side);
      if (part.lo < at || (part.lo == at && (at == side.lo || part.hi == at))) {
        // A flat box on the upper face belongs to the flat cell that is being made there.
        if (at < side.hi || part.lo < at) halves[0].push_back(box);
      }
      if (part.hi > at || (part.hi == at && at == side.hi)) halves[1].push_back(box);
    }
    near = {};
    const NodeId lower = tree_.add_children(node, axis, at);
    bounds_[axis] = {side.lo, at};
    tile(lower, std::move(halves[0]), is_in_set);
    bounds_[axis] = {at, side.hi};
    tile(lower + 1, std::move(halves[1]), is_in_set);
    bounds_[axis] = side;
    tree_.nodes_[node].kinds = tree_.kinds(lower) | tree_.kinds(lower + 1);
  }

  // The face nearest the middle of the widest side that has one inside it. Failing that, the boxes
  // lie flat on faces of the node, and cutting there makes a flat cell.
  Face face_to_cut(std::span<const BoxId> near) {
    std::optional<Face> best;
    double widest = 0;
    for (std::size_t k = 0; k < axes_.size(); ++k) {
      const Interval side = bounds_[k];
      if (best && side.hi - side.lo <= widest) continue;
      const double middle = side.is_bounded() ? side.lo / 2 + side.hi / 2 : 0;
      std::optional<double> nearest;
      for (const BoxId box : near) {
        for (const double at : {boxes_[box][k].lo, boxes_[box][k].hi}) {
          if (side.lo < at && at < side.hi &&
              (!nearest || std::abs(at - middle) < std::abs(*nearest - middle))) {
            nearest = at;
          }
        }
      }
      if (nearest) best = {k, *nearest}, widest = side.hi - side.lo;
    }
    if (best) return *best;
    tree_.has_flat_cells_ = true;
    std::size_t k = 0;
    while (boxes_[near[0]][k].contains(bounds_[k])) ++k;
    return {k, intersect(boxes_[near[0]][k], bounds_[k]).lo};
  }

  CellTree& tree_;
  const std::vector<Variable>& axes_;
  BoxList boxes_;  // of the set, and then of the target
  BoxId first_target_ = 0;
  std::vector<Interval> bounds_;
};

CellTree::CellTree(const Axes* axes, const Subpaving& set, const Subpaving& target)
    : hull_{axes, std::vector<Interval>(axes->dimension())}, nodes_(1), parents_(1) {
  for (const Subpaving* boxes : {&set, &target}) {
    if (!boxes->empty()) axes->positions_in(*algebra::box_axes(*boxes));
  }
  Builder(*this, set, target).build();
  first_size_ = size();
}

}  // namespace pav::dynamics
