#include "stdlib/algebra/box_tree.hpp"

#include <array>
#include <numeric>

#include "stdlib/base/stop.hpp"

namespace pav::algebra {
namespace {

constexpr BoxId kLeafSize = 8;

double centre(Interval side) {
  return 0.5 * std::max(side.lo, -kLargest) + 0.5 * std::min(side.hi, kLargest);
}

struct Plane {
  std::size_t axis = 0;
  double at = 0;
};

// The median plane that touches the fewest boxes of a sample. Counting, and not measuring, makes
// the choice independent of the units of each axis. Axes that tie take turns.
Plane choose_plane(const BoxList& boxes, std::span<const BoxId> ids, std::size_t first_axis) {
  constexpr std::size_t kLargestSample = 31;
  const std::size_t count = ids.size() > 1024 ? kLargestSample : ids.size() > 64 ? 9 : 3;
  const std::size_t stride = ids.size() / count;
  Plane best;
  std::size_t fewest = count + 1;
  std::array<Interval, kLargestSample> sides;
  std::array<double, kLargestSample> centres;
  for (std::size_t turn = 0; turn < boxes.dimension() && fewest > 1; ++turn) {
    const std::size_t axis = (first_axis + turn) % boxes.dimension();
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t jitter = ((i + 1) * 0x9E3779B9U & 0xFFFF) * stride >> 16;
      sides[i] = boxes[ids[i * stride + jitter]][axis];
      centres[i] = centre(sides[i]);
    }
    std::nth_element(centres.begin(), centres.begin() + count / 2, centres.begin() + count);
    const double at = centres[count / 2];
    std::size_t touched = 0;
    for (std::size_t i = 0; i < count; ++i) touched += sides[i].contains(at) ? 1 : 0;
    if (touched < fewest) {
      fewest = touched;
      best = {axis, at};
    }
  }
  return best;
}

// Moves the boxes below the plane to the front, and says how many they are. Neither part is tiny.
std::size_t partition(const BoxList& boxes, std::span<BoxId> ids, Plane plane) {
  const auto key = [&](BoxId id) { return centre(boxes[id][plane.axis]); };
  std::size_t below = 0;
  for (BoxId& id : ids) {
    const bool is_below = key(id) < plane.at;
    std::swap(id, ids[below]);
    below += is_below ? 1 : 0;
  }
  if (std::min(below, ids.size() - below) > ids.size() / 8) return below;
  std::ranges::nth_element(ids, ids.begin() + ids.size() / 2, {}, key);
  return ids.size() / 2;
}

}  // namespace

BoxTree::BoxTree(const BoxList& boxes)
    : boxes_(boxes.dimension()), bounds_(boxes.dimension()), order_(boxes.size()) {
  if (boxes.empty()) return;
  boxes_.reserve(boxes.size());
  bounds_.reserve(boxes.size() / 2);
  std::iota(order_.begin(), order_.end(), 0);
  build(boxes, 0, boxes.size(), 0);
}

bool BoxTree::is_crowded(std::size_t crowd) const {
  constexpr std::size_t kSample = 32;
  if (boxes_.size() < kSample) return false;
  std::size_t count = 0;
  for (std::size_t i = 0; i < kSample; ++i) {
    const Interval* sampled = boxes_[i * boxes_.size() / kSample];
    if (search([&](const Interval* box) { return interlock(box, sampled, dimension()); },
               [&](BoxId) { return ++count > (crowd + 1) * kSample; })) {
      return true;
    }
  }
  return false;
}

void BoxTree::build(const BoxList& source, BoxId first, BoxId last, std::size_t first_axis) {
  poll_abort();
  const BoxId index = nodes_.size();
  nodes_.push_back({first, last, 0});
  std::fill_n(bounds_.add(), dimension(), kNothing);
  const auto include = [&](const Interval* box) {
    Interval* hull = bounds_[index];
    for (std::size_t k = 0; k < dimension(); ++k) hull[k] = joined(hull[k], box[k]);
  };
  const std::span<BoxId> ids(order_.data() + first, last - first);
  if (ids.size() <= kLeafSize) {
    for (const BoxId id : ids) {
      boxes_.add(source[id]);
      include(source[id]);
    }
  } else {
    const Plane plane = choose_plane(source, ids, first_axis);
    const BoxId middle = first + partition(source, ids, plane);
    build(source, first, middle, plane.axis + 1);
    build(source, middle, last, plane.axis + 1);
    include(bounds_[index + 1]);
    include(bounds_[nodes_[index + 1].after]);
  }
  nodes_[index].after = nodes_.size();
}

}  // namespace pav::algebra
