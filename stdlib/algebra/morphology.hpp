// Sums and erosions of subpavings. Unlike the rest of set algebra, these compute new coordinates.
// The results are normalised. After a stop they may be coarser, but err on the same side.
#pragma once

#include "stdlib/subpaving/subpaving.hpp"

namespace pav {

// Holds `p + q` for all `p` in `a` and `q` in `b`. Axes match by name.
Subpaving minkowski_sum(const Subpaving& a, const Subpaving& b);

// These two take a cube of half-side `radius`, which is finite and not negative. Along an integer
// axis, the cube and the set stand for their integer points.

// Holds the cube around each point of `a`.
Subpaving inflation(const Subpaving& a, double radius);

// Points whose cube lies in `a`, within its ends as they were written.
Subpaving erosion(const Subpaving& a, double radius);

// The complement, reaching into `a` as far as its written ends may lie. It has no flat box.
Subpaving written_complement(const Subpaving& a);

}  // namespace pav
