// Vector code on a run: a few consecutive boxes, stored by column.
#pragma once

#include "stdlib/interval/lanes.hpp"

namespace pav::algebra {

inline constexpr std::size_t kRunLength = 16;

struct Run {
  Columns columns;
  std::size_t count = 0;  // At most `kRunLength`.
};

struct RunKernels {
  // A bit for each box of the run that passes a test against the first lane of `box`.
  using Test = unsigned (*)(const Run& run, Columns box, std::size_t dimension);

  Test meet;
  Test interlock;

  // Writes to the first lane of `hull`.
  void (*find_hull)(Columns hull, const Run& run, std::size_t dimension);
};

const RunKernels& run_kernels();

}  // namespace pav::algebra
