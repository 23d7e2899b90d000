#include "interpreter/runtime/parallel.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>
#include <pthread.h>
#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#include <exception>
#include <mutex>

#include "interpreter/runtime/context.hpp"
#include "stdlib/base/sanitizers.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/interval/rounding.hpp"

namespace pav {
namespace {

std::size_t wanted_threads = 0;

// Under a limit on address space, the stacks share a quarter of it.
std::size_t stack_bytes() {
  constexpr std::size_t kLeast = std::size_t{8} << 20;
  rlimit limit{};
  getrlimit(RLIMIT_AS, &limit);
  return std::clamp<std::size_t>(limit.rlim_cur / 4 / thread_count() / kLeast * kLeast, kLeast,
                                 kStackBytes);
}

// Made on first use, so that a small script never pays for threads; never destroyed, so that the
// exit does not wait for them.
tbb::task_arena& arena() {
  static tbb::task_arena* const instance = [] {
    using Control = tbb::global_control;
    [[maybe_unused]] static const auto* const stacks =
        new Control(Control::thread_stack_size, stack_bytes());
    [[maybe_unused]] static const auto* const threads =
        new Control(Control::max_allowed_parallelism, thread_count());
    return new tbb::task_arena(static_cast<int>(thread_count()));
  }();
  return *instance;
}

// A task starts as if called by the thread that launched the map, whichever thread runs it.
class TaskScope {
 public:
  explicit TaskScope(const Context& launcher) : saved_(context) {
    context.call_depth = launcher.call_depth;
    context.is_mapping = true;
    set_user_site(launcher.user_site);
  }
  ~TaskScope() {
    context = saved_;
    set_user_site(saved_.user_site);
  }
  TaskScope(const TaskScope&) = delete;
  TaskScope& operator=(const TaskScope&) = delete;

 private:
  Context saved_;
  RoundToNearest nearest_;
};

// The thread sanitizer does not see inside TBB, so it is told what TBB promises here: each copy
// of `work` starts after this call does, and ends before it returns.
void run_together(std::size_t copies, const std::function<void()>& work) {
  char started = 0, ended = 0;
  // It must read its captures, which TBB has carried over, before it can acquire anything.
  const auto ordered_work = [&]() __attribute__((no_sanitize("thread"))) {
    sanitizer::acquire(&started);
    work();
    sanitizer::release(&ended);
  };
  arena().execute([&] {
    tbb::this_task_arena::isolate([&] {
      tbb::task_group group;
      for (std::size_t i = 1; i < copies; ++i) {
        sanitizer::release(&started);
        group.run(ordered_work);
      }
      group.run_and_wait(ordered_work);
    });
  });
  sanitizer::acquire(&ended);
}

}  // namespace

void set_thread_count(std::size_t count) { wanted_threads = count; }

std::size_t thread_count() {
  static const std::size_t cores = [] {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
  }();
  return wanted_threads > 0 ? wanted_threads : cores;
}

void run_tasks(std::size_t count, const std::function<void(std::size_t)>& task) {
  const Context launcher = context;
  std::atomic<std::size_t> next{0};
  std::mutex mutex;
  std::size_t first_failed = count;
  std::exception_ptr failure;
  // Tasks are taken in order, so all those before a failed one have started, and will finish.
  const auto work = [&] {
    const TaskScope scope(launcher);
    for (std::size_t i = next++; i < count; i = next++) {
      try {
        poll_abort();
        task(i);
        if (!launcher.is_mapping) raise_if_stopped(activity.finished_task);
      } catch (...) {
        next = count;
        const std::lock_guard lock(mutex);
        if (i < first_failed) first_failed = i, failure = std::current_exception();
      }
    }
  };
  if (const std::size_t workers = std::min(count, thread_count()); workers <= 1) {
    work();
  } else {
    run_together(workers, std::cref(work));
  }
  if (failure) std::rethrow_exception(failure);
}

void run_on_deep_stack(const std::function<void()>& body) {
  struct Job {
    const std::function<void()>& body;
    std::exception_ptr failure;
  } job{body, nullptr};
  const auto start = [](void* argument) -> void* {
    Job& job = *static_cast<Job*>(argument);
    context.is_interpreter_thread = true;
    try {
      job.body();
    } catch (...) {
      job.failure = std::current_exception();
    }
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_bytes());
  pthread_t thread{};
  if (pthread_create(&thread, &attributes, start, &job) == 0) {
    pthread_join(thread, nullptr);
  } else {
    start(&job);
  }
  pthread_attr_destroy(&attributes);
  if (job.failure) std::rethrow_exception(job.failure);
}

}  // namespace pav
