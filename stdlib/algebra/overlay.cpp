#include "stdlib/algebra/overlay.hpp"

#include <array>
#include <boost/container/small_vector.hpp>
#include <type_traits>

#include "stdlib/algebra/few_boxes.hpp"
#include "stdlib/algebra/pieces.hpp"
#include "stdlib/base/error.hpp"
#include "stdlib/base/memory.hpp"
#include "stdlib/base/stop.hpp"

namespace pav::algebra {
namespace {

// Cuts are balanced, so only overlapping boxes with thousands of axes nest them deeply.
constexpr std::size_t kDepthBetweenChecks = 128;
void require_depth(std::size_t depth, std::size_t dimension) {
  constexpr std::size_t kMostDepth = 2000;
  constexpr std::size_t kCellsForEachLevel = 4;
  if (depth > kMostDepth) throw Error("these boxes overlap on too many axes for a set operation");
  require_boxes(kCellsForEachLevel * kDepthBetweenChecks, dimension);
}

// Room that is not used costs nothing, while growing a small block copies it to fresh pages.
std::size_t first_room(const Job& job) {
  const std::size_t bytes = std::min(std::size_t{4} << 20, memory_limit() / 64);
  return std::min(8 * (std::size_t{job.a.size()} + job.b.size()),
                  bytes / (std::max<std::size_t>(1, job.a.dimension()) * sizeof(Interval)));
}

// `kDimension` is 0 when it is known only at run time.
template <std::size_t kDimension>
class Overlay {
 public:
  explicit Overlay(const Job& job) : job_(job), pieces_(job.a.dimension()) {}

  // False if it was stopped.
  bool run(BoxList& result) {
    Task task;
    if constexpr (kDimension == 0) task.cell.resize(dimension());
    std::ranges::fill(task.cell, Interval::entire());
    make_room(2 * (std::size_t{job_.a.size()} + job_.b.size()));
    if (job_.take == nullptr) pieces_.boxes().reserve(first_room(job_));
    task.a = list_full_boxes(job_.a, 0);
    task.b = list_full_boxes(job_.b, task.a.count);
    solve(task, task.a.count + task.b.count);
    if (job_.take != nullptr && pieces_.size() > 0) hand_over();
    result = std::move(pieces_.boxes());
    return !stopped_;
  }

 private:
  template <class Side>
  using Row = std::conditional_t<kDimension == 0, boost::container::small_vector<Side, 6>,
                                 std::array<Side, kDimension>>;
  using Cell = Row<Interval>;

  // Part of `ids_`, which is a stack: an argument `top` is where its free room starts.
  struct Range {
    std::size_t first = 0;
    std::size_t count = 0;
  };

  // A cell, and the boxes that overlap it.
  struct Task {
    Cell cell;
    Range a;
    Range b;
    // Boxes of one operand overlap here, so no piece belongs to one box more than to another.
    bool overlapping = false;
    std::size_t pivots_in_a_row = 0;
    std::size_t depth = 0;
  };

  std::size_t dimension() const { return kDimension == 0 ? job_.a.dimension() : kDimension; }
  bool intersects() const { return job_.in_a != nullptr; }
  const Interval* row(const BoxList& boxes, BoxId id) const { return boxes[0] + id * dimension(); }
  std::span<BoxId> ids(Range range) { return {ids_.data() + range.first, range.count}; }
  Selection of_a(Range range) { return {job_.a, ids(range)}; }
  Selection of_b(Range range) { return {job_.b, ids(range)}; }
  void make_room(std::size_t size) {
    if (ids_.size() < size) ids_.resize(size + size / 4);
  }

  Range list_full_boxes(const BoxList& boxes, std::size_t top) {
    Range range{top, 0};
    for (BoxId id = 0; id < boxes.size(); ++id) {
      if (!is_flat(row(boxes, id), dimension())) ids_[top + range.count++] = id;
    }
    return range;
  }

  // Adds the result's part in the cell to `pieces_`. True only if that part is the whole cell.
  bool solve(Task& task, std::size_t top) {
    stopped_ = stopped_ || pieces_.size() > job_.most_pieces;
    if (stopped_) return false;
    poll_abort();
    const Cell given = task.cell;
    if (!narrow(task)) return false;
    const BoxId first = pieces_.size();
    const bool full = is_simple(task) ? solve_simple(task, top) : divide(task, top);
    if (job_.take != nullptr) {
      if (pieces_.size() >= job_.batch) hand_over();
    } else if (full) {
      pieces_.collapse(task.cell.data(), first, job_.a, job_.b);
    }
    return full && holds(task.cell.data(), given.data(), dimension());
  }

  void hand_over() {
    stopped_ = stopped_ || !(*job_.take)(pieces_.boxes());
    pieces_.truncate(0);
  }

  // Shrinks the cell to where the result can be, and drops the boxes that miss it or that one
  // box makes needless. False if the result has nothing here.
  bool narrow(Task& task) {
    if (task.a.count == 0 || (intersects() && task.b.count == 0)) return false;
    sift(job_.a, task.a, task.cell, task.overlapping);
    if (task.b.count == 0) return true;
    Cell cell = task.cell;
    if (!intersects()) {
      bool irrelevant = false;
      return !sift(job_.b, task.b, cell, irrelevant);
    }
    sift(job_.b, task.b, task.cell, task.overlapping);
    note_grazing(*job_.in_b, job_.b, *job_.in_a, of_a(task.a));
    if (task.b.count == 0) return false;
    if (holds(task.cell.data(), cell.data(), dimension())) return true;
    cell = task.cell;
    sift(job_.a, task.a, cell, task.overlapping);
    note_grazing(*job_.in_a, job_.a, *job_.in_b, of_b(task.b));
    return task.a.count > 0;
  }

  // Keeps the boxes that overlap the cell, shrinks it to their hull, and lists in `grazing_` those
  // that only touched it. If one covers the cell, keeps that alone and returns true.
  bool sift(const BoxList& boxes, Range& range, Cell& cell, bool& overlapping) {
    const Cell given = cell;
    Row<Bounds> hull;
    if constexpr (kDimension == 0) hull.resize(dimension());
    std::ranges::fill(hull, outward(kNothing));
    const std::span<BoxId> list = ids(range);
    const Interval* const rows = boxes[0];
    if (grazing_.size() < list.size()) grazing_.resize(list.size());
    std::size_t kept = 0;
    std::size_t grazed = 0;
    grazing_count_ = 0;
    for (const BoxId id : list) {
      const Interval* box = rows + id * dimension();
      if (!interlock(box, given.data(), dimension())) {
        grazing_[grazed] = id;
        grazed += meet(box, given.data(), dimension()) ? 1 : 0;
      } else if (holds(box, given.data(), dimension())) [[unlikely]] {
        overlapping =
            overlapping || std::ranges::any_of(list, [&](BoxId other) {
              return other != id && interlock(row(boxes, other), cell.data(), dimension());
            });
        list[0] = id;
        range.count = 1;
        return true;
      } else {
        for (std::size_t k = 0; k < dimension(); ++k) hull[k] = widest(hull[k], outward(box[k]));
        list[kept++] = id;
      }
    }
    range.count = kept;
    grazing_count_ = grazed;
    for (std::size_t k = 0; k < dimension(); ++k) cell[k] = clipped(cell[k], side_of(hull[k]));
    return false;
  }

  void note_grazing(Contacts& in_boxes, const BoxList& boxes, Contacts& in_others,
                    Selection others) {
    if (grazing_count_ == 0) return;
    note_touching(in_boxes, {boxes, {grazing_.data(), grazing_count_}}, in_others, others);
  }

  // Taking boxes out one by one breaks the rest into more pieces the higher the dimension is.
  std::size_t most_to_carve() const { return dimension() <= 2 ? 8 : dimension() == 3 ? 3 : 1; }

  bool is_simple(Task& task) {
    if (task.a.count > kFewBoxes || task.b.count > kFewBoxes) return false;
    const auto untangle = [&](const BoxList& boxes, Range& range) {
      if (are_disjoint({boxes, ids(range)}, task.cell)) return true;
      const std::size_t before = range.count;
      range.count = drop_hidden(boxes, ids(range), task.cell);
      return range.count < before && are_disjoint({boxes, ids(range)}, task.cell);
    };
    if (intersects()) return untangle(job_.a, task.a) && untangle(job_.b, task.b);
    return task.a.count == 1 ? task.b.count <= most_to_carve() : untangle(job_.a, task.a);
  }

  // The boxes of `a` are few and disjoint, so each can be treated alone.
  bool solve_simple(const Task& task, std::size_t top) {
    make_room(top + kFewBoxes + 1);
    for (std::size_t i = 0; i < task.a.count; ++i) {
      const BoxId id = ids_[task.a.first + i];
      Cell part = task.cell;
      for (std::size_t k = 0; k < dimension(); ++k) part[k] = clipped(part[k], row(job_.a, id)[k]);
      Range met{top + 1, 0};
      for (const BoxId other : ids(task.b)) {
        const Interval* box = row(job_.b, other);
        ids_[met.first + met.count] = other;
        met.count += intersects() ? meet(box, part.data(), dimension())
                                  : interlock(box, part.data(), dimension());
      }
      if (intersects()) {
        intersect_part(id, part, met, task.overlapping);
      } else if (met.count > most_to_carve()) {
        ids_[top] = id;
        Task alone{part, {top, 1}, met, task.overlapping, 0, task.depth};
        solve(alone, met.first + met.count);
      } else {
        const Origin origin{task.overlapping ? kNoBox : id};
        carve(of_b(met), part, [&](const Cell& rest) {
          std::ranges::copy(rest, pieces_.add(origin));
          return true;
        });
      }
    }
    if (job_.take != nullptr || (!intersects() && task.b.count > 0)) return false;
    return tile(of_a(task.a), task.cell) && (!intersects() || tile(of_b(task.b), task.cell));
  }

  void intersect_part(BoxId id, const Cell& part, Range met, bool overlapping) {
    for (const BoxId other : ids(met)) {
      const Interval* box = row(job_.b, other);
      if (interlock(box, part.data(), dimension())) {
        Interval* piece = pieces_.add(overlapping ? Origin{} : Origin{id, other});
        for (std::size_t k = 0; k < dimension(); ++k) piece[k] = clipped(part[k], box[k]);
        job_.in_a->dismiss_if(holds(box, row(job_.a, id), dimension()), id);
        job_.in_b->dismiss_if(holds(row(job_.a, id), box, dimension()), other);
      } else if (!cover(of_b(met), part)) {
        job_.in_a->note(id);
        job_.in_b->note(other);
      }
    }
  }

  // Boxes that no plane parts are best removed by cutting out the largest, which hides others.
  // It may hide few, so this alternates with balanced cuts.
  std::optional<Cut> choose_cut(Task& task) {
    const Selection a = of_a(task.a);
    const Selection b = of_b(task.b);
    const std::optional<Cut> balanced = balanced_cut(task.cell.data(), a, b);
    if (balanced && !balanced->separates && task.pivots_in_a_row++ < 2 * dimension()) {
      if (const std::optional<Cut> pivot = pivot_cut(task.cell.data(), a, b)) return pivot;
    }
    task.pivots_in_a_row = 0;
    return balanced;
  }

  bool divide(Task& task, std::size_t top) {
    const std::optional<Cut> chosen = choose_cut(task);
    // The cell has shrunk to fit inside a box, which another sifting will find.
    if (!chosen) return solve(task, top);
    const Cut cut = *chosen;
    if (++task.depth % kDepthBetweenChecks == 0) require_depth(task.depth, dimension());
    make_room(top + task.a.count + task.b.count + 1);
    Task below = task;
    Task above = task;
    below.cell[cut.axis].hi = cut.at;
    above.cell[cut.axis].lo = cut.at;
    const Faces of_first = split(job_.a, above.a, below.a, cut, top);
    const Faces of_second = split(job_.b, above.b, below.b, cut, top + below.a.count);
    if (intersects() && of_first.end && of_second.start) {
      note_across(cut, *job_.in_a, of_a(below.a), *job_.in_b, of_b(above.b));
    }
    if (intersects() && of_second.end && of_first.start) {
      note_across(cut, *job_.in_b, of_b(below.b), *job_.in_a, of_a(above.a));
    }
    const BoxId first = pieces_.size();
    const std::size_t strays = pieces_.strays();
    const bool below_full = solve(below, below.b.first + below.b.count);
    const BoxId middle = pieces_.size();
    const bool above_full = solve(above, top);
    const bool parts_kin = of_first.cross && (of_second.cross || !intersects());
    if (job_.take == nullptr && first < middle && middle < pieces_.size() &&
        (parts_kin || pieces_.strays() > strays)) {
      pieces_.mend(cut, first, middle);
    }
    return below_full && above_full;
  }

  // Whether any box ends or starts on a cut, or crosses it.
  struct Faces {
    bool end = false;
    bool start = false;
    bool cross = false;
  };

  // Copies to `top` the boxes that reach below the cut, and keeps those that reach above it.
  Faces split(const BoxList& boxes, Range& above, Range& below, Cut cut, std::size_t top) {
    BoxId* const upper = ids_.data() + above.first;
    BoxId* const lower = ids_.data() + top;
    const Interval* const sides = boxes[0] + (boxes.empty() ? 0 : cut.axis);
    std::size_t ends = 0;
    std::size_t starts = 0;
    std::size_t upper_count = 0;
    std::size_t lower_count = 0;
    for (const BoxId id : ids(above)) {
      const Interval side = sides[id * dimension()];
      ends += side.hi >= cut.at ? 1 : 0;
      starts += side.lo <= cut.at ? 1 : 0;
      lower[lower_count] = id;
      upper[upper_count] = id;
      lower_count += side.lo < cut.at ? 1 : 0;
      upper_count += side.hi > cut.at ? 1 : 0;
    }
    const bool cross = lower_count + upper_count > above.count;
    above.count = upper_count;
    below = {top, lower_count};
    return {ends > upper_count, starts > lower_count, cross};
  }

  const Job job_;
  bool stopped_ = false;
  Pieces pieces_;
  std::vector<BoxId> ids_;
  std::vector<BoxId> grazing_;
  std::size_t grazing_count_ = 0;
};

}  // namespace

bool overlay(const Job& job, BoxList& pieces) {
  switch (job.a.dimension()) {
    case 2: return Overlay<2>(job).run(pieces);
    case 3: return Overlay<3>(job).run(pieces);
    default: return Overlay<0>(job).run(pieces);
  }
}

}  // namespace pav::algebra
