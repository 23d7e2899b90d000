#include "interpreter/runtime/parallel.hpp"

#include <mpfr.h>
#include <pthread.h>
#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#include <exception>
#include <mutex>
#include <optional>
#include <utility>

#include "interpreter/runtime/address_space.hpp"
#include "interpreter/runtime/context.hpp"
#include "interpreter/runtime/job_board.hpp"
#include "interpreter/syntax/output.hpp"
#include "stdlib/base/run_control.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/interval/rounding.hpp"

namespace pav {
namespace {

// What Linux gives a program by default. The deepest expression needs it, without any recursion.
constexpr std::size_t kLeastStackBytes = std::size_t{8} << 20;

std::atomic<std::size_t> chosen_threads{0};

// Under a limit on address space, the stacks share a quarter of it.
std::size_t room_for_stacks() { return address_space() / 4; }

std::size_t stack_bytes() {
  const std::size_t share = room_for_stacks() / thread_count();
  return std::clamp(share - share % kLeastStackBytes, kLeastStackBytes, kStackBytes);
}

// It takes a smaller stack if the system refuses this one. Nothing is returned if even that fails.
std::optional<pthread_t> start_thread(std::size_t bytes, void* (*start)(void*), void* argument) {
  for (;; bytes = std::max(bytes / 4, kLeastStackBytes)) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, bytes);
    pthread_t thread{};
    const int error = pthread_create(&thread, &attributes, start, argument);
    pthread_attr_destroy(&attributes);
    if (error == 0) return thread;
    if (bytes == kLeastStackBytes) return std::nullopt;
  }
}

// Without a new thread, `body` runs on this one.
void run_on_new_stack(std::size_t bytes, const std::function<void()>& body) {
  Thread thread(body, bytes);
  thread.has_started() ? thread.join() : body();
}

// The threads that all runs share.
class Workers {
 public:
  // The child of a `fork` has none of the threads, and one of them may have held the board's lock.
  Workers() {
    pthread_atfork(nullptr, nullptr, [] { chosen_threads = 1; });
  }

  // Counts the caller as one. If the system refuses a thread, the rest of the run has fewer.
  void start_up_to(std::size_t wanted) {
    if (running_ >= wanted) return;
    const std::lock_guard lock(mutex_);
    for (; running_ < std::min(wanted, thread_count()); ++running_) {
      const std::optional<pthread_t> thread = start_thread(stack_bytes(), serve, this);
      if (!thread) return set_thread_count(running_);
      pthread_detach(*thread);
    }
  }

  JobBoard board;

 private:
  static void* serve(void* self) { static_cast<Workers*>(self)->board.serve(); }

  std::atomic<std::size_t> running_{1};
  std::mutex mutex_;
};

// Made on first use, so that a small script never pays for threads; never destroyed, so that the
// exit does not wait for them.
Workers& workers() {
  static auto* const instance = new Workers;
  return *instance;
}

// What the thread that launches a map hands to its tasks.
struct Launcher : Context {
  RunControl& control = RunControl::current();
  Output& output = Output::current();
};

// A task starts as if called by the thread that launched the map, whichever thread runs it.
class TaskScope {
 public:
  explicit TaskScope(const Launcher& launcher)
      : saved_(context), control_(launcher.control), output_(launcher.output) {
    context.activity = launcher.activity;
    context.call_depth = launcher.call_depth;
    context.trial_calls_left = launcher.trial_calls_left;
    context.budget_left.reset();
    context.is_specialising = launcher.is_specialising;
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
  RunControl::Scope control_;
  Output::Scope output_;
  RoundToNearest nearest_;
};

}  // namespace

std::size_t core_count() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

void set_thread_count(std::size_t count) {
  const std::size_t stacks = std::max<std::size_t>(room_for_stacks() / kLeastStackBytes, 1);
  chosen_threads = std::min(count > 0 ? count : core_count(), stacks);
}

std::size_t thread_count() {
  if (chosen_threads == 0) set_thread_count(0);
  return chosen_threads;
}

void run_tasks(std::size_t count, const std::function<void(std::size_t)>& task) {
  const Launcher launcher{context};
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
        if (!launcher.is_mapping) raise_if_stopped(&Activity::finished_task);
      } catch (...) {
        next = count;
        const std::lock_guard lock(mutex);
        if (i < first_failed) first_failed = i, failure = std::current_exception();
      }
    }
  };
  if (count > 1 && thread_count() > 1) workers().start_up_to(std::min(count, thread_count()));
  if (const std::size_t copies = std::min(count, thread_count()); copies <= 1) {
    work();
  } else {
    workers().board.share(std::cref(work), copies - 1);
  }
  if (failure) std::rethrow_exception(failure);
}

Thread::Thread(std::function<void()> body, std::size_t stack) : body_(std::move(body)) {
  const auto start = [](void* argument) -> void* {
    Thread& self = *static_cast<Thread*>(argument);
    try {
      self.body_();
    } catch (...) {
      self.failure_ = std::current_exception();
    }
    // MPFR keeps constants for each thread, and each run has a new one.
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return nullptr;
  };
  handle_ = start_thread(stack > 0 ? stack : stack_bytes(), start, this);
}

Thread::~Thread() {
  if (handle_) pthread_join(*handle_, nullptr);
}

void Thread::join() {
  if (const std::optional<pthread_t> handle = std::exchange(handle_, std::nullopt))
    pthread_join(*handle, nullptr);
  if (failure_) std::rethrow_exception(failure_);
}

void run_on_deep_stack(const std::function<void()>& body) { run_on_new_stack(0, body); }

void run_on_usual_stacks(const std::function<void()>& body) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kLeastStackBytes / 4);
  pthread_setattr_default_np(&attributes);
  pthread_attr_destroy(&attributes);
  rlimit limit{};
  if (getrlimit(RLIMIT_STACK, &limit) != 0 || limit.rlim_cur >= kLeastStackBytes) return body();
  run_on_new_stack(kLeastStackBytes, body);
}

}  // namespace pav
