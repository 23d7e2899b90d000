#include "stdlib/algebra/flats.hpp"

#include <functional>
#include <map>
#include <tuple>

#include "stdlib/algebra/box_tree.hpp"
#include "stdlib/algebra/full_boxes.hpp"
#include "stdlib/base/stop.hpp"

namespace pav::algebra {
namespace {

// Orders boxes by the plane that they span.
bool plane_precedes(const Interval* p, const Interval* q, std::size_t dimension) {
  for (std::size_t k = 0; k < dimension; ++k) {
    if (p[k].is_point() != q[k].is_point()) return p[k].is_point();
    if (p[k].is_point() && p[k].lo != q[k].lo) return p[k].lo < q[k].lo;
  }
  return false;
}

// Converts between boxes of the whole space and of the plane that one box spans.
class Hyperplane {
 public:
  Hyperplane(const Interval* box, std::size_t dimension) : sides_(box, box + dimension) {
    for (std::size_t k = 0; k < dimension; ++k) {
      if (!box[k].is_point()) axes_.push_back(k);
    }
  }

  std::size_t dimension() const { return axes_.size(); }

  void lower(const Interval* box, BoxList& list) const {
    Interval* row = list.add();
    for (std::size_t k = 0; k < axes_.size(); ++k) row[k] = box[axes_[k]];
  }

  // Valid until the next call.
  const Interval* lift(const Interval* box) {
    for (std::size_t k = 0; k < axes_.size(); ++k) sides_[axes_[k]] = box[k];
    return sides_.data();
  }

 private:
  std::vector<Interval> sides_;
  std::vector<std::size_t> axes_;
};

// Takes a fixed set of cutters out of the boxes of one plane after another.
class Trimmer {
 public:
  explicit Trimmer(const BoxList& cutters) : tree_(cutters), last_plane_(cutters.size(), kNoBox) {}

  // Whether one cutter takes all of the box.
  bool hides(const Interval* box) {
    const auto holds_box = [&](const Interval* other) {
      return holds(other, box, tree_.dimension());
    };
    if (last_hider_ != nullptr && holds_box(last_hider_)) return true;
    return tree_.search(holds_box, [&](BoxId id) {
      last_hider_ = tree_.boxes()[id];
      return true;
    });
  }

  // None of the boxes may be hidden.
  void trim(const BoxList& flats, std::span<const BoxId> coplanar, BoxList& result) {
    const std::size_t dimension = flats.dimension();
    const BoxId name = coplanar[0];
    Hyperplane plane(flats[name], dimension);
    if (plane.dimension() == 0) {
      result.add(flats[name]);
      return;
    }
    BoxList boxes(plane.dimension());
    BoxList cutters(plane.dimension());
    for (const BoxId id : coplanar) plane.lower(flats[id], boxes);
    // Overlapping boxes would find the same cutters again and again.
    if (boxes.size() > 1) boxes = full_difference(boxes, cutters);
    boxes.keep_if([&](BoxId i) {
      const Interval* box = plane.lift(boxes[i]);
      return !tree_.search([&](const Interval* other) { return bites(other, box, dimension); },
                           [&](BoxId id) {
                             const Interval* cutter = tree_.boxes()[id];
                             if (holds(cutter, box, dimension)) return true;
                             if (last_plane_[id] != name) plane.lower(cutter, cutters);
                             last_plane_[id] = name;
                             return false;
                           });
    });
    if (!cutters.empty()) boxes = full_difference(boxes, cutters);
    for (BoxId i = 0; i < boxes.size(); ++i) result.add(plane.lift(boxes[i]));
  }

 private:
  BoxTree tree_;
  std::vector<BoxId> last_plane_;
  const Interval* last_hider_ = nullptr;
};

// At least those boxes of both lists that meet a flat. Most often the flats are few.
BoxList cutters_of(const BoxList& flats, const BoxList& first, const BoxList& second) {
  BoxList cutters(flats.dimension());
  if (first.size() + second.size() <= flats.size()) {
    cutters.append(first);
    cutters.append(second);
    return cutters;
  }
  const BoxTree tree(flats);
  for (const BoxList* list : {&first, &second}) {
    for (BoxId i = 0; i < list->size(); ++i) {
      poll_abort();
      if (tree.meets((*list)[i])) cutters.add((*list)[i]);
    }
  }
  return cutters;
}

// The boxes that no single cutter hides, by plane. The first flat side tells most planes apart,
// and sorting copies of it spares reading the boxes.
std::vector<BoxId> order_by_plane(const BoxList& flats, Trimmer& trimmer) {
  std::vector<std::tuple<double, BoxId, BoxId>> keys;
  for (BoxId i = 0; i < flats.size(); ++i) {
    poll_abort();
    if (trimmer.hides(flats[i])) continue;
    const Interval* side = std::find_if(flats[i], flats[i + 1], std::mem_fn(&Interval::is_point));
    keys.emplace_back(side->lo, side - flats[i], i);
  }
  std::ranges::sort(keys);
  const auto precedes = [&](BoxId i, BoxId j) {
    return plane_precedes(flats[i], flats[j], flats.dimension());
  };
  std::vector<BoxId> order;
  order.reserve(keys.size());
  for (auto key = keys.begin(); key != keys.end();) {
    const auto [at, axis, first] = *key;
    const auto start = std::ssize(order);
    for (; key != keys.end() && std::get<0>(*key) == at && std::get<1>(*key) == axis; ++key) {
      order.push_back(std::get<2>(*key));
    }
    const std::span<BoxId> tied(order.begin() + start, order.end());
    if (!std::ranges::is_sorted(tied, precedes)) std::ranges::stable_sort(tied, precedes);
  }
  return order;
}

// Boxes of one rank in different planes take nothing from each other.
void add_rank(BoxList& result, const BoxList& flats, const BoxList& removed) {
  Trimmer trimmer(cutters_of(flats, result, removed));
  const std::vector<BoxId> order = order_by_plane(flats, trimmer);
  for (auto first = order.begin(); first != order.end();) {
    poll_abort();
    const auto last = std::find_if(first, order.end(), [&](BoxId i) {
      return plane_precedes(flats[*first], flats[i], flats.dimension()) ||
             plane_precedes(flats[i], flats[*first], flats.dimension());
    });
    trimmer.trim(flats, {first, last}, result);
    first = last;
  }
}

}  // namespace

void add_flats(BoxList& result, const BoxList& flats, const BoxList& removed) {
  if (flats.empty()) return;
  const std::size_t dimension = flats.dimension();
  std::map<std::ptrdiff_t, BoxList> by_flat_sides;
  for (BoxId i = 0; i < flats.size(); ++i) {
    const std::span<const Interval> box(flats[i], dimension);
    const std::ptrdiff_t flat_sides = std::ranges::count_if(box, &Interval::is_point);
    by_flat_sides.try_emplace(flat_sides, dimension).first->second.add(flats[i]);
  }
  for (const auto& [flat_sides, rank] : by_flat_sides) add_rank(result, rank, removed);
}

}  // namespace pav::algebra
