// An index of a list of boxes, for asking which of them each of eight other boxes meets.
//
// Boxes are taken eight at a time, in the order of the list and where they lie; their hulls eight
// at a time; and so on up. Bisection keeps neighbours together, so there is seldom anything to
// sort.
#pragma once

#include <vector>

#include "stdlib/subpaving/subpaving.hpp"

namespace pav::dynamics {

inline constexpr std::size_t kGroupSize = 8;
static_assert(kGroupSize == kWidestVector, "a group is read as whole vectors");

// A box or a hull: `kGroupSize` times its group, plus its lane.
using Item = std::uint32_t;

struct Group {
  double* data;
  std::uint32_t stride;
  std::uint8_t lanes;  // a bit for each that is in use

  // The negated lower bound and the upper bound of the first side, then of the second, and so on.
  const double* bounds(std::size_t index) const { return data + index * stride; }
};

// Bit `8 * s + t` says that source s meets item t of the target group.
struct Tile {
  std::uint64_t bits;
  std::uint32_t source;
  std::uint32_t target;
};

// How far the queries that meet a box all come short of one of its bounds: the upper half of a
// float, so that it is rounded down and is ordered as an integer.
using Gap = std::int16_t;

class Hierarchy {
 public:
  // It may put the boxes in another order.
  explicit Hierarchy(Subpaving boxes);

  const Subpaving& boxes() const { return boxes_; }
  Subpaving take_boxes() && { return std::move(boxes_); }
  std::size_t bound_count() const { return bound_count_; }

  // The groups of boxes come first, each slice starting a new one. The last group is the top.
  const std::vector<Group>& groups() const { return groups_; }
  std::uint32_t leaf_count() const { return leaf_count_; }

  // The group whose hull is the first item of a group of hulls. Those of the others follow it.
  std::uint32_t first_child(std::uint32_t group) const { return children_[group - leaf_count_]; }

  // Adds tiles for all that `queries` meet. A hull that lies in a query stands for what it holds.
  // Returns how many groups were opened.
  std::size_t link(const Group& queries, std::uint32_t source, std::vector<Tile>& tiles) const;

  // Lowers the gaps of the tile's target, which go bound by bound and then box by box, to those
  // that these queries leave. Needs a `RoundUpward` scope.
  void close_gaps(const Group& queries, const Tile& tile, Gap* gaps) const;

  // Frees memory. After this, nothing can be linked.
  void drop_hulls() { levels_.clear(); }

 private:
  void build();
  bool is_scattered() const;

  Subpaving boxes_;
  std::size_t bound_count_;
  std::vector<Group> groups_;
  std::uint32_t leaf_count_ = 0;
  std::vector<std::uint32_t> children_;
  std::vector<std::vector<double>> levels_;
};

}  // namespace pav::dynamics
