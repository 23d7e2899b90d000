#include <atomic>
#include <functional>

#include "stdlib/algebra/algebra.hpp"
#include "stdlib/algebra/full_boxes.hpp"
#include "stdlib/algebra/run_tree.hpp"
#include "stdlib/algebra/tasks.hpp"
#include "stdlib/subpaving/measures.hpp"

namespace pav {
namespace {

using namespace algebra;

// Ends a search at the first two boxes that overlap, of which neither is flat.
struct UntilOverlap {
  using Node = RunTree::Node;

  bool is_flat(const Node& box) const {
    return run_kernels().interlock({box.hull, 1}, box.hull, dimension) == 0;
  }
  bool found(const Node& a, const Node& b) const { return is_flat(a) || is_flat(b); }
  static bool ignores(const Node&, const Node&) { return false; }
  static void finished(const Node&) {}

  std::size_t dimension;
};

// False if two interiors meet, or if it would take too long to tell. The tasks draw on one budget,
// and whether their steps add up to more than that does not depend on their order.
bool proves_disjoint(const Subpaving& boxes) {
  const RunTree tree(boxes);
  const std::size_t height = std::min<std::size_t>(3, tree.height());
  const std::size_t wage = 12 * tree.dimension();
  std::atomic budget = static_cast<std::ptrdiff_t>(wage * boxes.size());
  share_out(tree.count_at(height), [&](std::size_t index) {
    constexpr std::ptrdiff_t kAdvance = 20'000;
    const std::ptrdiff_t given = budget;
    if (given < 0) return;
    UntilOverlap visitor{tree.dimension()};
    PairSearch inner(tree, run_kernels().interlock, visitor, kAdvance, wage);
    PairSearch outer(tree, run_kernels().interlock, visitor, given, 0);
    const RunTree::Node node = tree.node(height, index);
    if (inner.within(node) && outer.before(node)) {
      budget -= given - outer.budget();
    } else {
      budget = -1;
    }
  });
  return budget >= 0;
}

// The pieces cover the union but for flat boxes and do not overlap, so their volumes add up to it.
Interval volume_of_pieces(const BoxList& boxes, const Axes* axes) {
  constexpr std::size_t kBatch = 512;
  const std::size_t dimension = boxes.dimension();
  for (BoxId i = 0; i < boxes.size(); ++i) {
    const bool bounded =
        std::all_of(boxes[i], boxes[i] + dimension, std::mem_fn(&Interval::is_bounded));
    if (!bounded && !is_flat(boxes[i], dimension)) return {kLargest, kInfinity};
  }
  Interval sum;
  stream_difference(boxes, BoxList(dimension), kBatch, [&](const BoxList& pieces) {
    sum = sum + volume_sum(pieces.to_subpaving(axes));
    return true;
  });
  return sum;
}

}  // namespace

Interval volume(const Subpaving& a) {
  const Axes* axes = box_axes(a);
  if (!a.empty() && axes->dimension() > 0 && proves_disjoint(a)) {
    if (const Interval sum = volume_sum(a); sum.is_bounded()) return sum;
  }
  return volume_of_pieces(BoxList(a, axes), axes);
}

}  // namespace pav
