// Subpavings as sets of points. Coordinates are only compared and copied, so every result is exact.
// Axes match by name, and a result has the axes of the first operand that has any. Everything here
// throws an `Error` for parallelepipeds, for axes that do not match, and at the memory limit.
#pragma once

#include <span>
#include <vector>

#include "stdlib/subpaving/subpaving.hpp"

namespace pav {

// These four give boxes with disjoint interiors. No two of them form a box together, and no flat
// one lies in the others.
Subpaving normalize(const Subpaving& a);
Subpaving intersection(const Subpaving& a, const Subpaving& b);

// The closure of `a` minus `b`.
Subpaving difference(const Subpaving& a, const Subpaving& b);

// Closed. Throws an `Error` if `a` has no axes.
Subpaving complement(const Subpaving& a);

// A box for each pair of boxes. Throws an `Error` if the two share an axis.
Subpaving product(const Subpaving& a, const Subpaving& b);

// A box for each box, with the axes in the order given.
Subpaving projection(const Subpaving& a, std::span<const Variable> variables);

struct Partition {
  Subpaving outside;
  Subpaving inside;
  Subpaving boundary;
};

// The paving of `domain` for a set that contains `certain`, and is contained in its union with
// `possible`. No point of an outside box is in either, faces included. Here alone, a box stands for
// its integer points along an integer axis. After a stop, the boundary is as thin as time allows.
Partition partition(const Subpaving& domain, const Subpaving& certain, const Subpaving& possible);

bool is_subset(const Subpaving& a, const Subpaving& b);
bool same_set(const Subpaving& a, const Subpaving& b);

// Encloses the measure of the union. An infinite measure gives [kLargest, kInfinity].
Interval volume(const Subpaving& a);

// The boxes of each connected part, whole and in order. The parts are in order of their first box.
std::vector<Subpaving> components(const Subpaving& a);

// The boxes of `a` that meet some box of `b`, whole and in order.
Subpaving touching(const Subpaving& a, const Subpaving& b);

}  // namespace pav
