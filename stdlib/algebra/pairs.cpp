#include "stdlib/algebra/pairs.hpp"

#include <CGAL/box_intersection_d.h>

#include <array>

#include "stdlib/base/stop.hpp"

namespace pav::algebra {
namespace {

constexpr std::ptrdiff_t kCutoff = 100;

// CGAL takes the largest doubles for the ends of the line, and loses boxes that start there.
// Clamping can only add pairs, and each pair is checked.
double clamped(double x) { return std::clamp(x, -kLargest / 2, kLargest / 2); }

// CGAL sorts these, so in the plane it pays to carry the coordinates along.
class PlaneBox {
 public:
  using NT = double;
  using ID = BoxId;

  PlaneBox(const Interval* sides, BoxId id) : id_(id) {
    for (std::size_t k = 0; k < 2; ++k) sides_[k] = {clamped(sides[k].lo), clamped(sides[k].hi)};
  }
  static int dimension() { return 2; }
  ID id() const { return id_; }
  double min_coord(int axis) const { return sides_[axis].lo; }
  double max_coord(int axis) const { return sides_[axis].hi; }

 private:
  std::array<Interval, 2> sides_;
  BoxId id_;
};

// CGAL asks the type, and not the box, for the dimension.
thread_local int current_dimension = 0;

class AnyBox {
 public:
  using NT = double;
  using ID = BoxId;

  AnyBox(const Interval* sides, BoxId id) : sides_(sides), id_(id) {}
  static int dimension() { return current_dimension; }
  ID id() const { return id_; }
  double min_coord(int axis) const { return clamped(sides_[axis].lo); }
  double max_coord(int axis) const { return clamped(sides_[axis].hi); }

 private:
  const Interval* sides_;
  BoxId id_;
};

template <class CgalBox>
std::vector<CgalBox> wrapped(const BoxList& boxes, BoxId first_id) {
  require_boxes(boxes.size(), sizeof(CgalBox) / sizeof(Interval));
  std::vector<CgalBox> result;
  result.reserve(boxes.size());
  for (BoxId i = 0; i < boxes.size(); ++i) result.emplace_back(boxes[i], first_id + i);
  return result;
}

struct Ended {};

template <class CgalBox>
void search(const BoxList& a, const BoxList& b, bool same, const PairVisitor& visit) {
  const BoxId offset = same ? 0 : a.size();
  std::vector<CgalBox> first = wrapped<CgalBox>(a, 0);
  std::vector<CgalBox> second = wrapped<CgalBox>(b, offset);
  const auto report = [&](const CgalBox& p, const CgalBox& q) {
    poll_abort();
    const BoxId i = p.id();
    const BoxId j = q.id() - offset;
    if (meet(a[i], b[j], a.dimension()) && !visit(i, j)) throw Ended{};
  };
  namespace options = CGAL::Box_intersection_d;
  CGAL::box_intersection_d(first.begin(), first.end(), second.begin(), second.end(), report,
                           kCutoff, options::CLOSED, same ? options::COMPLETE : options::BIPARTITE);
}

bool search(const BoxList& a, const BoxList& b, bool same, const PairVisitor& visit) {
  // CGAL recurses once for each axis, and the check of each pair sees those left out.
  constexpr std::size_t kMostAxes = 64;
  if (a.empty() || b.empty()) return true;
  current_dimension = static_cast<int>(std::min(a.dimension(), kMostAxes));
  try {
    if (a.dimension() == 2) {
      search<PlaneBox>(a, b, same, visit);
    } else {
      search<AnyBox>(a, b, same, visit);
    }
  } catch (const Ended&) {
    return false;
  }
  return true;
}

}  // namespace

bool for_each_pair(const BoxList& a, const BoxList& b, const PairVisitor& visit) {
  return search(a, b, false, visit);
}

bool for_each_pair(const BoxList& boxes, const PairVisitor& visit) {
  return search(boxes, boxes, true, visit);
}

}  // namespace pav::algebra
