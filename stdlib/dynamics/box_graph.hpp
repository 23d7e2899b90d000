// The graph of which boxes map onto which: an edge goes from a box to each that its image meets,
// if only on a face. So every orbit that stays in the boxes is a path, whichever box is picked for
// a point that lies in several.
//
// The hulls of a `Hierarchy` are vertices too, with edges to what they hold. That way a large image
// has edges only along its rim.
#pragma once

#include <deque>
#include <functional>

#include "stdlib/dynamics/hierarchy.hpp"
#include "stdlib/dynamics/step.hpp"

namespace pav::dynamics {

class BoxGraph {
 public:
  explicit BoxGraph(Subpaving boxes) : index_(std::move(boxes)) {}

  // Computes each image once, and shows `visit` each tile with the images of its source group, in
  // order and in a `RoundUpward` scope. Returns false, with edges missing, after a stop.
  using TileVisitor = std::function<void(const Group& images, std::span<const Tile> tiles)>;
  bool link(const Step& step, const TileVisitor& visit = nullptr);

  const Hierarchy& index() const { return index_; }
  Subpaving take_boxes() && { return std::move(index_).take_boxes(); }
  void drop_hulls() { index_.drop_hulls(); }
  std::size_t item_count() const { return index_.groups().size() * kGroupSize; }

  // In order of source group. Those of group g start at `first_tile(g)`.
  const std::deque<Tile>& tiles() const { return tiles_; }
  std::uint32_t first_tile(std::uint32_t group) const { return first_tiles_[group]; }

 private:
  void add_tiles(std::span<const Tile> tiles);

  Hierarchy index_;
  std::deque<Tile> tiles_;
  std::vector<std::uint32_t> first_tiles_;
};

// The boxes that lie on a path with no start and no end, each narrowed to the hull of its part of
// the images. After a stop it may remove nothing.
Subpaving trimmed(const Step& step, Subpaving boxes);

// The strong components that have a cycle. No path leads from a later one to an earlier one. After
// a stop all the boxes may be given as one.
std::vector<Subpaving> strong_components(const Step& step, Subpaving boxes);

}  // namespace pav::dynamics
