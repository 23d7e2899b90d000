// Sets shaped like those that the algorithms make, for the tests and the benchmark of set algebra.
#pragma once

#include <cmath>
#include <deque>
#include <random>
#include <string>
#include <vector>

#include "stdlib/subpaving/subpaving.hpp"

namespace pav::testing {

using Row = std::vector<Interval>;

inline const Axes* axes_named(std::string_view letters) {
  std::vector<Variable> variables;
  for (const char letter : letters) variables.push_back(Variable::named(std::string(1, letter)));
  return Axes::of(variables);
}

inline const Axes* first_axes(std::size_t dimension) {
  return axes_named(std::string_view("xyzuvw").substr(0, dimension));
}

inline Subpaving paving_of(const Axes* axes, const std::vector<Row>& rows) {
  SubpavingBuilder builder(axes);
  for (const Row& row : rows) builder.add(row);
  return std::move(builder).finish();
}

inline std::vector<Row> rows_of(const Subpaving& boxes) {
  std::vector<Row> rows;
  boxes.for_each([&](std::span<const Interval> box) { rows.emplace_back(box.begin(), box.end()); });
  return rows;
}

inline Subpaving operator|(Subpaving a, const Subpaving& b) {
  a.append(b);
  return a;
}

// Leaves the lower half of the widest side in `box`, and returns the upper half.
inline Row split_off(Row& box, double share = 0.5) {
  const auto widest = std::ranges::max_element(box, {}, [](Interval s) { return s.hi - s.lo; });
  const double cut = widest->lo + share * (widest->hi - widest->lo);
  Row upper = box;
  upper[widest - box.begin()].lo = widest->hi = cut;
  return upper;
}

struct Paved {
  Subpaving outside;
  Subpaving inside;
  Subpaving boundary;
};

// Paves [-2, 3] x [-2, 2] x ... by contraction and bisection, for the unit ball whose centre is
// `shift` along the first axis, until the inside and the boundary have `count` boxes.
inline Paved paved_ball(std::size_t dimension, double shift, std::size_t count) {
  const Axes* axes = first_axes(dimension);
  SubpavingBuilder outside(axes);
  SubpavingBuilder inside(axes);
  const auto centre = [&](std::size_t k) { return k == 0 ? shift : 0; };
  // How far the ball reaches along an axis, at the nearest or the farthest point of the others.
  const auto reach = [&](const Row& box, std::size_t axis, bool nearest) {
    double rest = 1;
    for (std::size_t k = 0; k < dimension; ++k) {
      const double below = centre(k) - box[k].lo;
      const double above = box[k].hi - centre(k);
      const double distance = nearest ? std::min({below, above, 0.0}) : std::max(below, above);
      if (k != axis) rest -= distance * distance;
    }
    return Interval{centre(axis) - std::sqrt(rest), centre(axis) + std::sqrt(rest)};
  };
  const auto cut_off = [](Row& box, std::size_t k, Interval kept, SubpavingBuilder& removed) {
    const Interval side = box[k];
    for (const Interval part : {Interval{side.lo, kept.lo}, Interval{kept.hi, side.hi}}) {
      box[k] = part;
      if (part.lo < part.hi) removed.add(box);
    }
    box[k] = intersect(side, kept);
  };
  const auto survives = [&](Row& box) {
    for (std::size_t k = 0; k < dimension; ++k) {
      const Interval near = reach(box, k, true);
      const Interval far = reach(box, k, false);
      if (!near.meets(box[k]) || far.contains(box[k])) {
        (near.meets(box[k]) ? inside : outside).add(box);
        return false;
      }
      cut_off(box, k, near, outside);
      if (far.contains(box[k].lo)) cut_off(box, k, {far.hi, kInfinity}, inside);
      if (far.contains(box[k].hi)) cut_off(box, k, {-kInfinity, far.lo}, inside);
    }
    return true;
  };
  std::deque<Row> pending{Row(dimension, {-2, 2})};
  pending[0][0].hi = 3;
  for (; inside.size() + pending.size() < count; pending.pop_front()) {
    Row& lower = pending.front();
    Row upper = split_off(lower);
    for (Row* half : {&lower, &upper}) {
      if (survives(*half)) pending.push_back(*half);
    }
  }
  return {std::move(outside).finish(), std::move(inside).finish(),
          paving_of(axes, {pending.begin(), pending.end()})};
}

// The unit cube cut at random into `count` boxes, each then shrunk by up to `gap` of its width.
inline Subpaving shattered_cube(std::size_t dimension, std::size_t count, double gap,
                                unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> unit;
  std::deque<Row> boxes{Row(dimension, {0, 1})};
  for (; boxes.size() < count; boxes.pop_front()) {
    Row upper = split_off(boxes.front(), 0.4 + 0.2 * unit(random));
    boxes.push_back(boxes.front());
    boxes.push_back(std::move(upper));
  }
  for (Row& box : boxes) {
    for (Interval& side : box) side.hi -= gap * unit(random) * (side.hi - side.lo);
  }
  return paving_of(first_axes(dimension), {boxes.begin(), boxes.end()});
}

// A folded image of the unit cube, in boxes `spread` times as wide as those they come from.
inline Subpaving folded_image(std::size_t dimension, std::size_t count, double spread,
                              unsigned seed) {
  SubpavingBuilder image(first_axes(dimension));
  Row row(dimension);
  shattered_cube(dimension, count, 0, seed).for_each([&](std::span<const Interval> box) {
    for (std::size_t k = 0; k < dimension; ++k) {
      const double x = box[k].lo;
      const double y = box[(k + 1) % dimension].lo;
      const double centre = k == 0 ? x * y + 0.1 * seed : x + y;
      const double radius = spread * (box[k].hi - x) / 2;
      row[k] = {centre - radius, centre + radius};
    }
    image.add(row);
  });
  return std::move(image).finish();
}

}  // namespace pav::testing
