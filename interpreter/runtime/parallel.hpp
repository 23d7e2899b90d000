// The one place where threads start.
#pragma once

#include <cstddef>
#include <functional>

namespace pav {

// 0 means all cores. Call it before anything runs.
void set_thread_count(std::size_t count);
std::size_t thread_count();

// Runs `task(0)` to `task(count - 1)` as parts of a map. If some throw, the exception of the first
// of those is thrown again, so that not even an error depends on the threads.
void run_tasks(std::size_t count, const std::function<void(std::size_t)>& task);

// Runs `body` as the interpreter's own thread, on a stack fit for deep recursion.
void run_on_deep_stack(const std::function<void()>& body);

}  // namespace pav
