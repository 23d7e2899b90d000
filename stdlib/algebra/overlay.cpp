#include "stdlib/algebra/overlay.hpp"

#include <array>
#include <boost/container/small_vector.hpp>
#include <numeric>
#include <type_traits>

#include "stdlib/algebra/cut.hpp"
#include "stdlib/algebra/merge.hpp"
#include "stdlib/algebra/pieces.hpp"
#include "stdlib/base/stop.hpp"

namespace pav::algebra {
namespace {

using Take = std::function<bool(const BoxList&)>;

// With no more boxes than this from each operand, trying all pairs beats cutting.
constexpr std::size_t kFewBoxes = 16;

// `kDimension` is 0 when it is known only at run time.
template <std::size_t kDimension>
class Overlay {
 public:
  Overlay(const BoxList& a, Keep keep, const BoxList& b, std::size_t batch, const Take* take)
      : a_(a), b_(b), keep_(keep), batch_(batch), take_(take), pieces_(a.dimension()) {}

  // False if it was stopped.
  bool run(BoxList& result) {
    Task task{filled(Interval::entire()), {0, a_.size()}, {a_.size(), b_.size()}};
    const std::size_t top = std::size_t{a_.size()} + b_.size();
    make_room(2 * top);
    std::iota(ids_.begin(), ids_.begin() + a_.size(), 0);
    std::iota(ids_.begin() + a_.size(), ids_.begin() + top, 0);
    solve(task, top);
    if (pieces_.size() > 0) hand_over();
    result = std::move(pieces_.boxes());
    return !stopped_;
  }

 private:
  using Cell = std::conditional_t<kDimension == 0, boost::container::small_vector<Interval, 6>,
                                  std::array<Interval, kDimension>>;

  // Part of `ids_`, which is a stack: the argument `top` is where its free room starts.
  struct Range {
    std::size_t first = 0;
    std::size_t count = 0;
  };

  struct Task {
    Cell cell;
    Range a;
    Range b;
    // Boxes of one operand overlap here, so no piece belongs to one box more than to another.
    bool overlapping = false;
    std::size_t slabs_in_a_row = 0;
  };

  std::size_t dimension() const { return kDimension == 0 ? a_.dimension() : kDimension; }
  const Interval* row(const BoxList& boxes, BoxId id) const { return boxes[0] + id * dimension(); }
  std::span<BoxId> ids(Range range) { return {ids_.data() + range.first, range.count}; }
  void make_room(std::size_t size) {
    if (ids_.size() < size) ids_.resize(size + size / 4);
  }

  Cell filled(Interval side) const {
    Cell cell;
    if constexpr (kDimension == 0) cell.resize(dimension());
    std::ranges::fill(cell, side);
    return cell;
  }

  // Adds the result's part in the cell to `pieces_`. True only if that part is the whole cell.
  bool solve(Task& task, std::size_t top) {
    if (stopped_) return false;
    poll_abort();
    bool shrunk = false;
    if (!narrow(task, shrunk)) return false;
    const BoxId first = pieces_.size();
    const bool full = is_simple(task) ? solve_simple(task, top) : divide(task, top);
    if (take_ != nullptr) {
      if (pieces_.size() >= batch_) hand_over();
    } else if (full) {
      collapse(task.cell, first);
    }
    return full && !shrunk;
  }

  void hand_over() {
    if (take_ == nullptr) return;
    stopped_ = stopped_ || !(*take_)(pieces_.boxes());
    pieces_.truncate(0);
  }

  // Shrinks the cell to where the result can be, and drops the boxes that miss it or that one
  // box makes needless. False if the result has nothing here.
  bool narrow(Task& task, bool& shrunk) {
    sift(a_, task.a, task);
    if (task.a.count == 0) return false;
    shrunk = shrink(task.cell);
    if (keep_ == Keep::Outside) {
      const bool overlapping = task.overlapping;
      const bool covered = sift(b_, task.b, task);
      task.overlapping = overlapping;
      return !covered;
    }
    sift(b_, task.b, task);
    if (task.b.count == 0) return false;
    if (shrink(task.cell)) {
      shrunk = true;
      sift(a_, task.a, task);
    }
    return task.a.count > 0;
  }

  // Keeps the boxes that overlap the cell, and leaves their hull in `hull_`. If one covers the
  // cell, keeps it alone and returns true.
  bool sift(const BoxList& boxes, Range& range, Task& task) {
    const Cell cell = task.cell;
    Cell hull = filled(kNothing);
    const std::span<BoxId> list = ids(range);
    std::size_t kept = 0;
    for (const BoxId id : list) {
      const Interval* box = row(boxes, id);
      if (!overlap(box, cell.data(), dimension())) continue;
      if (holds(box, cell.data(), dimension())) {
        task.overlapping = task.overlapping || kept > 0 || overlaps_later(boxes, list, id, cell);
        list[0] = id;
        range.count = 1;
        hull_ = cell;
        return true;
      }
      for (std::size_t k = 0; k < dimension(); ++k) hull[k] = joined(hull[k], box[k]);
      list[kept++] = id;
    }
    range.count = kept;
    hull_ = hull;
    return false;
  }

  bool overlaps_later(const BoxList& boxes, std::span<const BoxId> list, BoxId id,
                      const Cell& cell) const {
    return std::ranges::any_of(list, [&](BoxId other) {
      return other > id && overlap(row(boxes, other), cell.data(), dimension());
    });
  }

  // True if `hull_` made the cell smaller.
  bool shrink(Cell& cell) const {
    const bool smaller = !holds(hull_.data(), cell.data(), dimension());
    for (std::size_t k = 0; k < dimension(); ++k) cell[k] = clipped(cell[k], hull_[k]);
    return smaller;
  }

  bool is_simple(const Task& task) {
    if (task.a.count > kFewBoxes || task.b.count > kFewBoxes) return false;
    if (keep_ == Keep::Inside) return are_disjoint(a_, task.a) && are_disjoint(b_, task.b);
    return task.a.count == 1 ? task.b.count <= 1 : are_disjoint(a_, task.a);
  }

  bool are_disjoint(const BoxList& boxes, Range range) {
    const std::span<const BoxId> list = ids(range);
    for (std::size_t i = 1; i < list.size(); ++i) {
      const Interval* box = row(boxes, list[i]);
      bool any = false;
      for (std::size_t j = 0; j < i; ++j) any |= overlap(box, row(boxes, list[j]), dimension());
      if (any) return false;
    }
    return true;
  }

  bool solve_simple(const Task& task, std::size_t top) {
    for (std::size_t i = 0; i < task.a.count; ++i) {
      const BoxId id = ids_[task.a.first + i];
      Cell part = task.cell;
      for (std::size_t k = 0; k < dimension(); ++k) part[k] = clipped(part[k], row(a_, id)[k]);
      make_room(top + kFewBoxes + 1);
      Range met{top + 1, 0};
      for (const BoxId other : ids(task.b)) {
        ids_[met.first + met.count] = other;
        met.count += overlap(row(b_, other), part.data(), dimension()) ? 1 : 0;
      }
      const Origin origin{task.overlapping ? kNoBox : id};
      if (keep_ == Keep::Inside) {
        for (const BoxId other : ids(met)) {
          Interval* piece = pieces_.add(task.overlapping ? Origin{} : Origin{id, other});
          const Interval* box = row(b_, other);
          for (std::size_t k = 0; k < dimension(); ++k) piece[k] = clipped(part[k], box[k]);
        }
      } else if (met.count == 0) {
        add(part, origin);
      } else if (met.count == 1) {
        add_around(part, row(b_, ids_[met.first]), origin);
      } else {
        ids_[top] = id;
        Task alone{part, {top, 1}, met, task.overlapping};
        solve(alone, met.first + met.count);
      }
    }
    if (take_ != nullptr || (keep_ == Keep::Outside && task.b.count > 0)) return false;
    return tile(a_, ids(task.a), task.cell) &&
           (keep_ == Keep::Outside || tile(b_, ids(task.b), task.cell));
  }

  void add(const Cell& box, Origin origin) { std::ranges::copy(box, pieces_.add(origin)); }

  void add_around(Cell& box, const Interval* hole, Origin origin) {
    for (std::size_t k = 0; k < dimension(); ++k) {
      const Interval side = box[k];
      for (const Interval rest : {Interval{side.lo, hole[k].lo}, Interval{hole[k].hi, side.hi}}) {
        box[k] = rest;
        if (rest.lo < rest.hi) add(box, origin);
      }
      box[k] = clipped(side, hole[k]);
    }
  }

  // Whether a few disjoint boxes cover the cell. Rounded volumes only spare the exact test.
  bool tile(const BoxList& boxes, std::span<const BoxId> list, const Cell& cell) const {
    const auto size_in_cell = [&](const Interval* box) {
      double size = 1;
      for (std::size_t k = 0; k < dimension(); ++k) {
        const Interval side = clipped(box[k], cell[k]);
        size *= side.hi - side.lo;
      }
      return size;
    };
    double sum = 0;
    for (const BoxId id : list) sum += size_in_cell(row(boxes, id));
    return !(sum < (1 - 1e-13) * size_in_cell(cell.data())) && cover(boxes, list, cell);
  }

  bool cover(const BoxList& boxes, std::span<const BoxId> list, Cell cell) const {
    while (!list.empty() && !overlap(row(boxes, list[0]), cell.data(), dimension())) {
      list = list.subspan(1);
    }
    if (list.empty()) return false;
    const Interval* box = row(boxes, list[0]);
    for (std::size_t k = 0; k < dimension(); ++k) {
      const Interval side = cell[k];
      for (const Interval rest : {Interval{side.lo, box[k].lo}, Interval{box[k].hi, side.hi}}) {
        cell[k] = rest;
        if (rest.lo < rest.hi && !cover(boxes, list.subspan(1), cell)) return false;
      }
      cell[k] = clipped(side, box[k]);
    }
    return true;
  }

  // Boxes that no plane parts are best removed by cutting off an end that one of them covers.
  // That may remove few, so it alternates with balanced cuts.
  std::optional<Cut> choose_cut(Task& task) {
    const Selection a{a_, ids(task.a)};
    const Selection b{b_, ids(task.b)};
    const std::optional<Cut> balanced = balanced_cut(task.cell.data(), a, b);
    if (balanced && !balanced->separates && task.slabs_in_a_row++ < 2 * dimension()) {
      if (const std::optional<Cut> slab = slab_cut(task.cell.data(), a, b)) return slab;
    }
    task.slabs_in_a_row = 0;
    return balanced;
  }

  bool divide(Task& task, std::size_t top) {
    const std::optional<Cut> chosen = choose_cut(task);
    // The cell has shrunk to fit inside a box, which another sifting will find.
    if (!chosen) return solve(task, top);
    const Cut cut = *chosen;
    make_room(top + task.a.count + task.b.count + 1);
    Task below = task;
    Task above = task;
    below.cell[cut.axis].hi = cut.at;
    above.cell[cut.axis].lo = cut.at;
    below.a = split(a_, above.a, cut, top);
    below.b = split(b_, above.b, cut, top + below.a.count);
    const BoxId first = pieces_.size();
    const bool below_full = solve(below, below.b.first + below.b.count);
    const BoxId middle = pieces_.size();
    const bool above_full = solve(above, top);
    if (take_ == nullptr && first < middle && middle < pieces_.size()) {
      pieces_.mend(cut, first, middle);
    }
    return below_full && above_full;
  }

  // Copies to `top` the boxes that reach below the cut, and keeps those that reach above it.
  Range split(const BoxList& boxes, Range& range, Cut cut, std::size_t top) {
    BoxId* const above = ids_.data() + range.first;
    BoxId* const below = ids_.data() + top;
    std::size_t above_count = 0;
    std::size_t below_count = 0;
    for (const BoxId id : ids(range)) {
      const Interval side = row(boxes, id)[cut.axis];
      below[below_count] = id;
      above[above_count] = id;
      below_count += side.lo < cut.at ? 1 : 0;
      above_count += side.hi > cut.at ? 1 : 0;
    }
    range.count = above_count;
    return {top, below_count};
  }

  // Replaces the pieces that fill a cell by the cell, unless too many of them would then be
  // parted for good from the rest of their boxes.
  void collapse(const Cell& cell, BoxId first) {
    const BoxId count = pieces_.size() - first;
    BoxId parted = 0;
    for (BoxId i = first; i < pieces_.size() && 2 * parted + 1 < count; ++i) {
      const Origin origin = pieces_.origin(i);
      const bool whole = !origin.is_known() || holds(cell.data(), row(a_, origin.a), dimension()) ||
                         (origin.b != kNoBox && holds(cell.data(), row(b_, origin.b), dimension()));
      parted += whole ? 0 : 1;
    }
    if (2 * parted + 1 >= count) return;
    pieces_.truncate(first);
    add(cell, {});
  }

  const BoxList& a_;
  const BoxList& b_;
  Keep keep_;
  std::size_t batch_;
  const Take* take_;
  bool stopped_ = false;
  Pieces pieces_;
  std::vector<BoxId> ids_;
  Cell hull_;
};

bool run_overlay(const BoxList& a, Keep keep, const BoxList& b, std::size_t batch, const Take* take,
                 BoxList& result) {
  switch (a.dimension()) {
    case 2: return Overlay<2>(a, keep, b, batch, take).run(result);
    case 3: return Overlay<3>(a, keep, b, batch, take).run(result);
    default: return Overlay<0>(a, keep, b, batch, take).run(result);
  }
}

}  // namespace

BoxList overlay(const BoxList& a, Keep keep, const BoxList& b) {
  BoxList result(a.dimension());
  run_overlay(a, keep, b, 0, nullptr, result);
  merge_neighbours(result);
  return result;
}

bool stream_overlay(const BoxList& a, Keep keep, const BoxList& b, std::size_t batch,
                    const Take& take) {
  BoxList rest(a.dimension());
  return run_overlay(a, keep, b, batch, &take, rest);
}

}  // namespace pav::algebra
