#include "stdlib/algebra/pairs.hpp"

#include <CGAL/box_intersection_d.h>

#include <array>

#include "stdlib/algebra/box_tree.hpp"
#include "stdlib/base/stop.hpp"

namespace pav::algebra {
namespace {

// CGAL takes the largest doubles for the ends of the line, and loses boxes that start there.
// Clamping can only add pairs, and each pair is checked. All the boxes past the limit would pair
// with each other, so it is the very next double.
double clamped(double x) {
  constexpr double kLimit = 0x1.ffffffffffffep1023;
  return std::clamp(x, -kLimit, kLimit);
}

class CgalBox {
 public:
  using NT = double;
  using ID = BoxId;

  CgalBox(std::span<const Interval> sides, BoxId id) : id_(id) {
    for (std::size_t k = 0; k < sides.size(); ++k) {
      sides_.at(k) = {clamped(sides[k].lo), clamped(sides[k].hi)};
    }
  }
  static int dimension() { return kMostAxesForCgal; }
  ID id() const { return id_; }
  double min_coord(int axis) const { return sides_[axis].lo; }
  double max_coord(int axis) const { return sides_[axis].hi; }

 private:
  std::array<Interval, kMostAxesForCgal> sides_;
  BoxId id_;
};

// CGAL breaks ties by number. With odd numbers for one list and even for the other, a heap of equal
// boxes yields pairs from the start, and the visitor can end the search.
std::vector<CgalBox> numbered(const BoxList& boxes, BoxId parity) {
  require_boxes(boxes.size(), kMostAxesForCgal + 1);
  std::vector<CgalBox> result;
  result.reserve(boxes.size());
  for (BoxId i = 0; i < boxes.size(); ++i) {
    result.emplace_back(std::span(boxes[i], boxes.dimension()), 2 * i + parity);
  }
  return result;
}

bool search_with_cgal(const BoxList& a, const BoxList& b, bool same, const PairVisitor& visit) {
  namespace options = CGAL::Box_intersection_d;
  constexpr std::ptrdiff_t kCutoff = 100;
  struct Ended {};
  std::vector<CgalBox> first = numbered(a, 0);
  std::vector<CgalBox> second = numbered(b, same ? 0 : 1);
  const auto report = [&](const CgalBox& p, const CgalBox& q) {
    poll_abort();
    const BoxId i = p.id() / 2;
    const BoxId j = q.id() / 2;
    if (meet(a[i], b[j], a.dimension()) && !visit(i, j)) throw Ended{};
  };
  try {
    CGAL::box_intersection_d(first.begin(), first.end(), second.begin(), second.end(), report,
                             kCutoff, options::CLOSED,
                             same ? options::COMPLETE : options::BIPARTITE);
  } catch (const Ended&) {
    return false;
  }
  return true;
}

bool search_with_tree(const BoxList& a, const BoxList& b, const PairVisitor& visit) {
  const BoxTree tree(b);
  for (BoxId i = 0; i < a.size(); ++i) {
    poll_abort();
    if (tree.search([&](const Interval* box) { return meet(box, a[i], a.dimension()); },
                    [&](BoxId j) { return !visit(i, tree.original_position(j)); })) {
      return false;
    }
  }
  return true;
}

}  // namespace

bool for_each_pair(const BoxList& a, const BoxList& b, const PairVisitor& visit) {
  if (a.empty() || b.empty()) return true;
  if (a.dimension() > kMostAxesForCgal) return search_with_tree(a, b, visit);
  return search_with_cgal(a, b, false, visit);
}

bool for_each_pair(const BoxList& boxes, const PairVisitor& visit) {
  return search_with_cgal(boxes, boxes, true, visit);
}

}  // namespace pav::algebra
