// The set inversion that an IBEX user writes in C++, on one thread.
#pragma once

#include <ibex.h>

#include <cstdio>
#include <vector>

using Boxes = std::vector<ibex::IntervalVector>;

// Contracts `box`, and appends what was cut away to `removed`.
inline void trace(ibex::Ctc& contractor, ibex::IntervalVector& box, Boxes& removed) {
  const ibex::IntervalVector before = box;
  contractor.contract(box);
  if (box == before) return;
  if (box.is_empty()) return removed.push_back(before);
  ibex::IntervalVector* parts = nullptr;
  const int count = before.diff(box, parts);
  for (int i = 0; i < count; ++i)
    if (!parts[i].is_empty()) removed.push_back(parts[i]);
  delete[] parts;
}

inline double volume(const Boxes& boxes) {
  double sum = 0;
  for (const auto& box : boxes) sum += box.volume();
  return sum;
}

// Keeps all three subpavings, as `setinv` does, and prints their volumes.
inline void pave(ibex::Ctc& outer, ibex::Ctc& inner, const ibex::IntervalVector& domain,
                 double eps) {
  Boxes outside, inside, boundary, pending{domain};
  while (!pending.empty()) {
    ibex::IntervalVector box = pending.back();
    pending.pop_back();
    trace(inner, box, inside);
    if (!box.is_empty()) trace(outer, box, outside);
    if (box.is_empty()) continue;
    if (box.max_diam() < eps) {
      boundary.push_back(box);
    } else {
      const auto halves = box.bisect(box.extr_diam_index(false));
      pending.push_back(halves.first);
      pending.push_back(halves.second);
    }
  }
  std::printf("inside_volume %.9g boundary_volume %.6g\n", volume(inside), volume(boundary));
}
