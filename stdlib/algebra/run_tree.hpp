// The hulls of runs of consecutive boxes, of runs of those hulls, and so on. The algorithms leave
// neighbours close together in a list, so this finds the pairs that meet without sorting or copying
// any box. In another order it finds the same pairs slowly, so a search has a budget.
#pragma once

#include <bit>
#include <vector>

#include "stdlib/algebra/run_kernels.hpp"
#include "stdlib/subpaving/subpaving.hpp"

namespace pav::algebra {

class RunTree {
 public:
  // A box if its height is 0, and else a run of nodes. The boxes of a node of height 1 are numbered
  // from `kRunLength * index` too, so a short run leaves some numbers unused.
  struct Node {
    std::size_t height;
    std::size_t index;
    Columns hull;  // In the first lane.
  };

  // The boxes must have an axis, and outlive the tree. There must be some.
  explicit RunTree(const Subpaving& boxes);

  std::size_t dimension() const { return dimension_; }
  std::size_t height() const { return levels_.size(); }
  std::size_t count_at(std::size_t height) const { return levels_[height - 1].count; }
  Node root() const { return node(height(), 0); }

  // These two are for heights from 1 up.
  Node node(std::size_t height, std::size_t index) const {
    return {height, index, levels_[height - 1].at(index, dimension_)};
  }
  Run children(const Node& parent) const {
    if (parent.height == 1) return runs_[parent.index];
    const Level& level = levels_[parent.height - 2];
    const std::size_t first = kRunLength * parent.index;
    return {level.at(first, dimension_), std::min(kRunLength, level.count - first)};
  }

  static Node child(const Node& parent, const Run& children, std::size_t lane) {
    return {parent.height - 1, kRunLength * parent.index + lane, children.columns.from_lane(lane)};
  }

 private:
  struct Level {
    std::size_t count;
    std::shared_ptr<double> hulls;

    Columns at(std::size_t index, std::size_t dimension) const {
      const std::size_t lane = index % kRunLength;
      return {hulls.get() + 2 * dimension * (index - lane) + lane, kRunLength};
    }
  };

  void add_level(std::size_t count);

  std::size_t dimension_;
  std::vector<Run> runs_;
  std::vector<Level> levels_;
};

// Finds pairs of boxes that pass a test. Each search returns false if it was ended, by the visitor
// or for want of budget. The visitor has these members:
//   bool found(a, b)     is given two boxes, and returns false to end the search;
//   bool ignores(a, b)   says whether it has no use for the pairs between two nodes;
//   void finished(node)  is told that it has had the pairs within a node.
template <class Visitor>
class PairSearch {
 public:
  using Node = RunTree::Node;

  // `within` earns `wage` more steps for each box it comes to, so a bad order shows early.
  PairSearch(const RunTree& tree, RunKernels::Test test, Visitor& visitor, std::ptrdiff_t budget,
             std::size_t wage)
      : tree_(tree), test_(test), visitor_(visitor), budget_(budget), wage_(wage) {}

  // The steps that are left.
  std::ptrdiff_t budget() const { return budget_; }

  bool within(const Node& node) {
    const Run children = tree_.children(node);
    if (node.height == 1) budget_ += static_cast<std::ptrdiff_t>(wage_ * children.count);
    for (std::size_t lane = 0; lane < children.count; ++lane) {
      const Node child = RunTree::child(node, children, lane);
      if (child.height > 0 && !within(child)) return false;
      if (!among(node, {children.columns, lane}, child)) return false;
    }
    visitor_.finished(node);
    return true;
  }

  // The pairs of a box in `node` and one that is before them all in the list.
  bool before(const Node& node) {
    for (Node above = node; above.height < tree_.height();) {
      const std::size_t lane = above.index % kRunLength;
      above = tree_.node(above.height + 1, above.index / kRunLength);
      if (!among(above, {tree_.children(above).columns, lane}, node)) return false;
    }
    return true;
  }

 private:
  // The pairs between the first few children of a node, and another node.
  bool among(const Node& parent, const Run& children, const Node& other) {
    --budget_;
    for (unsigned met = test_(children, other.hull, tree_.dimension()); met != 0; met &= met - 1) {
      if (!between(RunTree::child(parent, children, std::countr_zero(met)), other)) return false;
    }
    return true;
  }

  // Opening the larger node lets a paving's coarse rounds pass by its fine ones.
  bool between(const Node& a, const Node& b) {
    if (--budget_ < 0) return false;
    if (a.height + b.height == 0) return visitor_.found(a, b);
    if (visitor_.ignores(a, b)) return true;
    const bool opens_a = b.height == 0 || (a.height > 0 && extent(a) > extent(b));
    return opens_a ? among(a, tree_.children(a), b) : among(b, tree_.children(b), a);
  }

  double extent(const Node& node) const {
    double sum = 0;
    for (std::size_t k = 0; k < tree_.dimension(); ++k) {
      sum += *node.hull[k].hi + *node.hull[k].neg_lo;
    }
    return sum;
  }

  const RunTree& tree_;
  RunKernels::Test test_;
  Visitor& visitor_;
  std::ptrdiff_t budget_;
  std::size_t wage_;
};

}  // namespace pav::algebra
