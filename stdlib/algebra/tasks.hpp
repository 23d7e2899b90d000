// Set algebra starts no threads, but can borrow the interpreter's.
#pragma once

#include <cstddef>
#include <functional>

#include "stdlib/base/stop.hpp"

namespace pav::algebra {

using IndexedTask = std::function<void(std::size_t)>;

// Set it only while no operation is running.
inline void (*task_runner)(std::size_t count, const IndexedTask& task) = nullptr;

// Runs `task(0)` to `task(count - 1)`, in any order.
inline void share_out(std::size_t count, const IndexedTask& task) {
  if (task_runner != nullptr && count > 1) return task_runner(count, task);
  for (std::size_t i = 0; i < count; ++i) {
    poll_abort();
    task(i);
  }
}

}  // namespace pav::algebra
