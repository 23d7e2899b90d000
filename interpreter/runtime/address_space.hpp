#pragma once

#include <sys/resource.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace pav {

// The bytes that `ulimit -v` and `ulimit -d` allow, or SIZE_MAX. Both count memory that is only
// reserved, such as the whole stack of each thread.
inline std::size_t address_space() {
  std::size_t least = SIZE_MAX;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0)
      least = std::min<std::size_t>(least, limit.rlim_cur);
  }
  return least;
}

}  // namespace pav
