// A hierarchy of bounding boxes, for searches that can stop early.
#pragma once

#include <vector>

#include "stdlib/algebra/box_list.hpp"

namespace pav::algebra {

class BoxTree {
 public:
  // Nodes are in depth-first order, so the first child of a node is the next one.
  struct Node {
    BoxId first;  // Its boxes, by position in `boxes()`.
    BoxId last;
    BoxId after;  // The first node that is not below it.
  };

  explicit BoxTree(const BoxList& boxes);

  std::size_t dimension() const { return boxes_.dimension(); }

  // In the tree's own order.
  const BoxList& boxes() const { return boxes_; }
  BoxId original_position(BoxId box) const { return order_[box]; }

  const std::vector<Node>& nodes() const { return nodes_; }
  const Interval* bounds(BoxId node) const { return bounds_[node]; }
  bool is_leaf(BoxId node) const { return nodes_[node].after == node + 1; }

  // Calls `found(position)` for the boxes that pass `test(sides)`, until it returns true, and says
  // whether it did. A hull is tested first, and if it fails nothing in it is.
  template <class Test, class Found>
  bool search(Test test, Found found) const {
    for (BoxId index = 0; index < nodes_.size();) {
      const Node node = nodes_[index];
      if (!test(bounds_[index])) {
        index = node.after;
      } else if (++index == node.after) {
        for (BoxId box = node.first; box < node.last; ++box) {
          if (test(boxes_[box]) && found(box)) return true;
        }
      }
    }
    return false;
  }

  bool meets(const Interval* query) const {
    return search([&](const Interval* box) { return meet(box, query, dimension()); },
                  [](BoxId) { return true; });
  }

  // Whether, in a sample, a box overlaps `crowd` others or more on average.
  bool is_crowded(std::size_t crowd) const;

 private:
  void build(const BoxList& source, BoxId first, BoxId last, std::size_t first_axis);

  BoxList boxes_;
  BoxList bounds_;
  std::vector<Node> nodes_;
  std::vector<BoxId> order_;
};

}  // namespace pav::algebra
