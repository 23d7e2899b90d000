// The operations that change the axes.
#include <fmt/core.h>

#include "stdlib/algebra/algebra.hpp"
#include "stdlib/algebra/box_list.hpp"
#include "stdlib/base/error.hpp"
#include "stdlib/base/memory.hpp"
#include "stdlib/base/stop.hpp"

namespace pav {
namespace {

using algebra::box_axes;

void copy_column(Column to, Column from, std::size_t count) {
  std::copy_n(from.neg_lo, count, to.neg_lo);
  std::copy_n(from.hi, count, to.hi);
}

const Axes* product_axes(const Axes& a, const Axes& b) {
  std::vector<Variable> variables = a.variables();
  for (const Variable variable : b.variables()) {
    if (a.find(variable) != Axes::kAbsent) {
      throw Error(fmt::format("a cross product needs different axes, but {} and {} both have {}",
                              describe(a.variables()), describe(b.variables()), variable.name()));
    }
    variables.push_back(variable);
  }
  return Axes::of(variables);
}

}  // namespace

Subpaving product(const Subpaving& a, const Subpaving& b) {
  const Axes* axes = product_axes(*box_axes(a), *box_axes(b));
  // The empty set without axes stands for any, and so must its product.
  for (const Subpaving* factor : {&a, &b}) {
    if (factor->empty()) return Subpaving(factor->axes() == Axes::none() ? Axes::none() : axes);
  }
  const double bytes = static_cast<double>(a.size()) * static_cast<double>(b.size()) *
                       static_cast<double>(axes->dimension() * sizeof(Interval));
  require_memory(bytes, fmt::format("the cross product of {} and {} boxes", a.size(), b.size()));
  SubpavingBuilder builder(axes);
  a.for_each([&](std::span<const Interval> left) {
    for (const Slice& slice : b.slices()) {
      poll_abort();
      for (std::size_t first = 0; first < slice.boxes.count; first += kBlockLanes) {
        const Block right =
            slice.boxes.part(first, std::min(kBlockLanes, slice.boxes.count - first));
        const Block room = builder.reserve(right.count);
        for (std::size_t k = 0; k < left.size(); ++k) {
          std::fill_n(room[k].neg_lo, right.count, -left[k].lo);
          std::fill_n(room[k].hi, right.count, left[k].hi);
        }
        for (std::size_t k = left.size(); k < axes->dimension(); ++k) {
          copy_column(room[k], right[k - left.size()], right.count);
        }
        builder.commit(right.count);
      }
    }
  });
  return std::move(builder).finish();
}

Subpaving projection(const Subpaving& a, std::span<const Variable> variables) {
  const Axes* axes = Axes::of(variables);
  if (box_axes(a) == Axes::none() && a.empty()) return Subpaving(axes);
  if (axes == a.axes()) return a;
  std::vector<std::size_t> positions;
  for (const Variable variable : variables) positions.push_back(a.axes()->position_of(variable));
  algebra::require_boxes(static_cast<double>(a.size()), axes->dimension());
  SubpavingBuilder builder(axes);
  for (const Slice& slice : a.slices()) {
    const Block room = builder.reserve(slice.boxes.count);
    for (std::size_t k = 0; k < positions.size(); ++k) {
      copy_column(room[k], slice.boxes[positions[k]], room.count);
    }
    builder.commit(room.count);
  }
  return std::move(builder).finish();
}

}  // namespace pav
