#include "stdlib/dynamics/cell_tree.hpp"

#include "stdlib/base/error.hpp"
#include "stdlib/base/memory.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/interval/rounding.hpp"
#include "stdlib/subpaving/cutting.hpp"

namespace pav::dynamics {
namespace {

bool is_of_one_class(Kinds kinds) { return (kinds & ~kMarked) == 0 || (kinds & (kinds - 1)) == 0; }

bool is_mixed(Kinds kinds) { return (kinds & kOpen) != 0 && (kinds & kMarked) != 0; }

// A box that lies in a cut is covered from either side. This is which cover says more.
int worth_of(Kinds cover) {
  if (cover == kTarget) return 3;
  if (cover == kOpen) return 2;
  return (cover & ~kMarked) == 0 ? 1 : 0;
}

// Past 2^52 there is no double between two integers.
bool can_cut(Interval side, Variable axis) {
  if (!can_split(side, axis)) return false;
  return !axis.is_integer() || std::abs(halves_of(side, axis).first.hi) < 0x1p52;
}

}  // namespace

std::optional<std::size_t> side_to_cut(const Interval* box, const Axes& axes,
                                       const Precision& eps) {
  return side_to_cut(box, axes, eps, eps.limit());
}

std::optional<std::size_t> side_to_cut(const Interval* box, const Axes& axes, const Precision& eps,
                                       double least) {
  std::optional<std::size_t> best;
  double widest = 0;
  for (std::size_t k = 0; k < axes.dimension(); ++k) {
    const double width = box[k].width() / eps.unit(axes.variables()[k]);
    if (width > widest && width >= least && can_cut(box[k], axes.variables()[k]))
      best = k, widest = width;
  }
  return best;
}

NodeId CellTree::add_children(NodeId node, std::size_t axis, double cut) {
  if (size() + 2 > nodes_.capacity()) {
    if (size() > UINT32_MAX / 2) throw Error("there are too many cells; use a larger eps");
    require_memory(static_cast<double>(size() * sizeof(Node)), "the tree of cells");
  }
  const auto lower = static_cast<NodeId>(size());
  nodes_[node] = {cut, lower, static_cast<std::uint16_t>(axis), kOpen};
  for (int i = 0; i < 2; ++i) nodes_.emplace_back(), parents_.push_back(node);
  return lower;
}

NodeId CellTree::cut(NodeId cell, std::size_t axis, Interval side,
                     std::pair<Interval, Interval>& halves) {
  {
    const RoundUpward as_bisect_does;
    halves = halves_of(side, axes()->variables()[axis]);
  }
  return add_children(cell, axis, halves.first.hi + (halves.second.lo - halves.first.hi) / 2);
}

std::pair<Interval, Interval> CellTree::sides_of_children(const Node& node, Interval side) const {
  const double gap = axes()->variables()[node.axis].is_integer() ? 0.5 : 0;
  return {{side.lo, node.cut - gap}, {node.cut + gap, side.hi}};
}

bool CellTree::meets_hull(const Interval* box) const {
  return std::ranges::all_of(hull_.sides, [&](Interval side) { return side.meets(*box++); });
}

// Down to a node of one class, or whose cut meets the box. Branches beat arithmetic on the outcome:
// successive boxes are close, so the processor guesses most of the way.
[[gnu::always_inline]] inline NodeId CellTree::descend(NodeId start, const Interval* box) const {
  for (const Node* node = &nodes_[start]; !is_of_one_class(node->kinds); node = &nodes_[start]) {
    if (box[node->axis].hi < node->cut) {
      start = node->lower;
    } else if (box[node->axis].lo > node->cut) {
      start = node->lower + 1;
    } else {
      break;
    }
  }
  return start;
}

void CellTree::survey(const Interval* box, NodeId& home, Survey& found) const {
  found.kinds = 0;
  found.has_tie = false;
  found.open.clear();
  for (std::size_t k = 0; k < hull_.sides.size(); ++k) {
    if (box[k].lo < hull_.sides[k].lo || box[k].hi > hull_.sides[k].hi) found.kinds = kVoid;
  }
  if (found.kinds != 0 && !meets_hull(box)) return;
  home = descend(home, box);
  found.kinds |= survey_from(home, box, found);
}

// A box that ends on a cut lies in the closed half on its own side. If it meets no void there, the
// cells of that half cover it; otherwise a cell of the other half may hold some of its face.
Kinds CellTree::survey_from(NodeId start, const Interval* box, Survey& found) const {
  start = descend(start, box);
  const Node node = nodes_[start];
  if (node.kinds == kOpen) found.open.push_back(start);
  if (is_of_one_class(node.kinds)) return node.kinds;
  const Interval side = box[node.axis];
  const bool starts_on_cut = side.lo == node.cut, ends_on_cut = side.hi == node.cut;
  found.has_tie |= starts_on_cut || ends_on_cut;
  const Kinds first = survey_from(node.lower + (starts_on_cut ? 1 : 0), box, found);
  if (starts_on_cut != ends_on_cut && (first & kVoid) == 0) return first;
  if (!side.is_point() && is_mixed(first)) return first;
  const Kinds second = survey_from(node.lower + (starts_on_cut ? 0 : 1), box, found);
  if (!side.is_point() || worth_of(first) + worth_of(second) == 0) return first | second;
  return worth_of(first) >= worth_of(second) ? first : second;
}

std::optional<NodeId> CellTree::find_touching(const Interval* box, Kinds kind, NodeId home) const {
  return meets_hull(box) ? find_touching_from(home, box, kind) : std::nullopt;
}

std::optional<NodeId> CellTree::find_touching_from(NodeId start, const Interval* box,
                                                   Kinds kind) const {
  const Node& node = nodes_[start];
  if ((node.kinds & kind) == 0) return std::nullopt;
  if (node.kinds == kind) return start;
  if (box[node.axis].lo <= node.cut) {
    if (const std::optional<NodeId> found = find_touching_from(node.lower, box, kind)) return found;
  }
  if (box[node.axis].hi < node.cut) return std::nullopt;
  return find_touching_from(node.lower + 1, box, kind);
}

void CellTree::find_open(const Interval* box, std::vector<NodeId>& found) const {
  find_open_from(kRoot, box, found);
}

void CellTree::find_open_from(NodeId start, const Interval* box, std::vector<NodeId>& found) const {
  while ((nodes_[start].kinds & kOpen) != 0) {
    const Node& node = nodes_[start];
    if (node.lower == 0) return found.push_back(start);
    const Interval side = box[node.axis];
    const bool below = side.lo < node.cut || (has_flat_cells_ && side.lo == node.cut);
    const bool above = side.hi > node.cut || (has_flat_cells_ && side.hi == node.cut);
    if (below && above) find_open_from(node.lower, box, found);
    start = node.lower + (above ? 1 : 0);
  }
}

void CellTree::cover(const Interval* box, const Precision& eps, SubpavingBuilder& added) {
  std::vector<Interval> bounds = hull_.sides;
  if (meets_hull(box)) cover_from(kRoot, bounds, box, eps, added);
}

// A cell is cut only where a face of the box crosses it, so a large box costs no more than a small
// one. Ties are broken as in `survey_from`.
void CellTree::cover_from(NodeId start, std::vector<Interval>& bounds, const Interval* box,
                          const Precision& eps, SubpavingBuilder& added) {
  if ((nodes_[start].kinds & kOpen) == 0) return;
  std::pair<Interval, Interval> halves;
  if (nodes_[start].lower == 0) {
    std::vector<Interval> crossed = bounds;
    for (std::size_t k = 0; k < bounds.size(); ++k) {
      if (box[k].contains(bounds[k])) crossed[k] = {};
    }
    const std::optional<std::size_t> axis = side_to_cut(crossed.data(), *axes(), eps);
    if (!axis) {
      mark(start, kTarget, [](NodeId) {});
      return added.add(bounds);
    }
    cut(start, *axis, bounds[*axis], halves);
  }
  const Node node = nodes_[start];
  const Interval whole = bounds[node.axis], side = box[node.axis];
  halves = sides_of_children(node, whole);
  const auto cover_half = [&](bool is_upper) {
    bounds[node.axis] = is_upper ? halves.second : halves.first;
    cover_from(node.lower + (is_upper ? 1 : 0), bounds, box, eps, added);
    bounds[node.axis] = whole;
  };
  const bool is_upper = side.lo >= node.cut;
  cover_half(is_upper);
  if (!side.contains(node.cut)) return;
  if (side.lo == node.cut || side.hi == node.cut) {
    const NodeId first = node.lower + (is_upper ? 1 : 0);
    Survey found;
    if ((kinds(first) & kVoid) == 0 || (survey_from(first, box, found) & ~kMarked) == 0) return;
  }
  cover_half(!is_upper);
}

void CellTree::for_each_cell(const std::function<bool(Kinds)>& is_whole,
                             const Visitor& visit) const {
  std::vector<Interval> bounds = hull_.sides;
  const auto walk = [&](this const auto& self, NodeId id) -> void {
    const Node& node = nodes_[id];
    if (node.kinds == kVoid) return;
    if (node.lower == 0 || (node.lower >= first_size_ && is_whole(node.kinds)))
      return visit(id, bounds);
    poll_abort();
    const Interval whole = bounds[node.axis];
    const auto [lower, upper] = sides_of_children(node, whole);
    bounds[node.axis] = lower;
    self(node.lower);
    bounds[node.axis] = upper;
    self(node.lower + 1);
    bounds[node.axis] = whole;
  };
  walk(kRoot);
}

}  // namespace pav::dynamics
