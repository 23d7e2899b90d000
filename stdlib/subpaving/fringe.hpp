// A box has doubles for bounds, so `box(x in [0, pi])` holds a few points that the script did not
// ask for. They may be searched, but must not be offered as proof that something exists.
#pragma once

#include <map>
#include <memory>

#include "stdlib/formula/constraint.hpp"
#include "stdlib/subpaving/subpaving.hpp"

namespace pav {

// The ranges, with inexact ends, of the written boxes that went into a set.
struct Fringe {
  std::vector<Binder> ranges;
  FringePtr first;
  FringePtr second;
};

// The least box that holds these ranges, with its fringe. Nothing if one of them is empty. Throws
// an `Error` if a variable repeats.
std::optional<Box> box_around(std::span<const Binder> ranges);
const Axes* axes_of(std::span<const Binder> ranges);

// The ranges that `box_around` was given, or the like for any other box.
std::vector<Binder> written_ranges(const Box& box);

// Either may be null.
FringePtr joined(const FringePtr& first, const FringePtr& second);

// The part of a set that is in it as it was written, as far as the variables given can tell.
// A side that is the enclosure of one real, as in `box(p = 0.1)`, is kept whole.
struct CertainSet {
  CertainSet(const Subpaving& set, std::span<const Variable> variables);
  explicit CertainSet(const Subpaving& set) : CertainSet(set, set.axes()->variables()) {}

  // Without the boxes that have such a side.
  Subpaving sharp_boxes() const;

  // For each side of the hull of the boxes, of which there must be some.
  std::vector<Binder> ranges() const;

  Subpaving boxes;
  std::map<Variable, std::vector<Interval>> blurs;  // those enclosures, disjoint and in order
};

// Leaves them disjoint and in order.
void merge_overlaps(std::vector<Interval>& intervals);

// The one of `blurs` that meets `side`, or else the empty interval.
Interval blur_at(std::span<const Interval> blurs, Interval side);

}  // namespace pav
