#include "interpreter/cli/watchdog.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "interpreter/cli/console.hpp"
#include "interpreter/runtime/context.hpp"
#include "stdlib/base/leftovers.hpp"
#include "stdlib/base/memory.hpp"

namespace pav {
namespace {

constexpr double kCheckPeriod = 0.004;
constexpr double kProgressDelay = 0.4;
constexpr double kProgressPeriod = 0.1;

std::atomic<std::int64_t> first_interrupt_ms{0};

// `timeout` signals both the process and its group, which must not count as two presses.
void on_interrupt(int /*signal*/) {
  constexpr std::int64_t kEchoMs = 5;
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const std::int64_t now = time.tv_sec * 1000 + time.tv_nsec / 1'000'000;
  std::int64_t first = 0;
  if (!first_interrupt_ms.compare_exchange_strong(first, now) && now - first > kEchoMs)
    request_abort();
  request_stop(StopReason::Interrupt);
}

Signs take_signs() {
  return {activity.began_statement.exchange(false), activity.made_call.exchange(false),
          activity.made_call_in_map.exchange(false), activity.finished_task.exchange(false)};
}

// What the run before has left is not charged to this one.
std::chrono::steady_clock::time_point fresh_start() {
  free_leftovers();
  return std::chrono::steady_clock::now();
}

bool is_aborting() {
  try {
    poll_abort();
    return false;
  } catch (const Aborted&) {
    return true;
  }
}

}  // namespace

Watchdog::Watchdog(const Options& options)
    : start_(fresh_start()),
      is_repl_(!options.file && !options.code),
      takes_samples_(options.shows_stats),
      shows_progress_(!options.is_quiet && is_capable_terminal(Stream::Errors)),
      memory_limit_(memory_limit()),
      abort_memory_(memory_limit_ - memory_limit_ / 16),
      time_limit_(options.time_limit.value_or(INFINITY)) {
  clear_stop_requests();
  first_interrupt_ms = 0;
  activity.boxes_pending = 0;
  // A run is stopped at a third of the limit. If earlier statements hold much of that, move the
  // mark to a third of what they have left; `abort_memory_` still holds the true limit.
  if (const std::size_t held = is_repl_ ? memory_in_use() : 0; held > memory_limit_ / 6) {
    set_memory_limit(memory_limit_ + 2 * held);
    abort_memory_ = std::max(abort_memory_, held + memory_limit_ / 100);
  }
  thread_ = std::thread([this] { watch(); });

  struct sigaction handler {};
  handler.sa_handler = on_interrupt;
  handler.sa_flags = SA_RESTART;
  sigaction(SIGINT, &handler, &outer_handler_);
}

void Watchdog::limit_time(double seconds) {
  if (std::isinf(time_limit_)) time_limit_ = seconds;
}

void Watchdog::finish() {
  if (!thread_.joinable()) return;
  {
    const std::scoped_lock lock(mutex_);
    is_finished_ = true;
  }
  wake_.notify_one();
  thread_.join();
  hide_progress();
  set_memory_limit(memory_limit_);
  if (is_repl_) sigaction(SIGINT, &outer_handler_, nullptr);
}

double Watchdog::elapsed() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Watchdog::watch() {
  // A short run needs close samples, and a long one should not pay for them.
  constexpr double kFirstSamplePeriod = 0.0001;
  constexpr double kSamples = 500;
  double next_progress = kProgressDelay;
  std::unique_lock lock(mutex_);
  for (double now = 0;;) {
    const double period = stop_requested() ? kCheckPeriod / 4 : kCheckPeriod;
    const std::chrono::duration<double> pause(
        takes_samples_ ? std::clamp(now / kSamples, kFirstSamplePeriod, period) : period);
    if (wake_.wait_for(lock, pause, [this] { return is_finished_; })) return;
    now = elapsed();
    if (takes_samples_) profile_.sample(now);
    if (now - last_check_ < period) continue;
    check_time(now);
    check_memory();
    check_abort(now);
    last_check_ = now;
    if (shows_progress_ && now >= next_progress) {
      show_progress(progress_line(now));
      next_progress = now + kProgressPeriod;
    }
  }
}

void Watchdog::check_time(double now) {
  if (now < time_limit_) return;
  request_stop(StopReason::TimeLimit);
  if (!grace_) grace_.emplace(time_limit_);
  if (!grace_->allows(now - last_check_, take_signs())) abort(StopReason::TimeLimit);
}

void Watchdog::check_memory() {
  stop_if_memory_is_short();
  const std::size_t used = memory_in_use();
  if (stop_requested() && used > abort_memory_ / 4 * 3) limit_spare_time(0);
  if (used > abort_memory_) abort(StopReason::MemoryLimit);
  // Unwinding can take memory too. The REPL is given up only just before the kernel would end it.
  if (used > abort_memory_ + memory_limit_ / (is_repl_ ? 3 : 32))
    exit_at_once(abort_message(), kStopped);
}

// An abort normally unwinds at once, removing any half-written file. This is for a thread that is
// blocked.
void Watchdog::check_abort(double now) {
  constexpr double kPatience = 1.5;
  if (!abort_time_ && is_aborting()) abort_time_ = now;
  if (abort_time_ && !is_repl_ && now > *abort_time_ + kPatience)
    exit_at_once(abort_message(), kStopped);
}

void Watchdog::abort(StopReason reason) {
  if (is_aborting()) return;
  abort_reason_ = reason;
  abort_site_ = activity.user_site;
  request_abort();
}

std::string Watchdog::progress_line(double now) const {
  const std::string line = fmt::format("round {}, {} boxes pending, {}, {:.1f} s",
                                       activity.round.load(), activity.boxes_pending.load(),
                                       describe_bytes(static_cast<double>(memory_in_use())), now);
  if (first_interrupt_ms != 0) return "stopping (Ctrl-C again aborts): " + line;
  return stop_requested() ? "stopping: " + line : line;
}

std::string Watchdog::stop_message() const {
  std::string cause = "interrupted by Ctrl-C";
  if (stop_reason() == StopReason::TimeLimit) {
    cause = fmt::format("the time limit of {:g} s was reached", time_limit_.load());
  } else if (stop_reason() == StopReason::MemoryLimit) {
    cause = fmt::format("the memory limit of {} was near",
                        describe_bytes(static_cast<double>(memory_limit_)));
  }
  return fmt::format("stopped early: {}; results may be coarser, and are still true", cause);
}

std::string Watchdog::abort_message() const {
  std::string cause = "interrupted by a second Ctrl-C";
  if (abort_reason_ == StopReason::TimeLimit) {
    cause = fmt::format("the script did not wind down after the time limit of {:g} s",
                        time_limit_.load());
  } else if (abort_reason_ == StopReason::MemoryLimit) {
    cause = fmt::format("the memory limit of {} was reached",
                        describe_bytes(static_cast<double>(memory_limit_)));
  }
  if (abort_site_ == nullptr || is_repl_) return "aborted: " + cause;
  return fmt::format("aborted at {}:{}: {}", abort_site_->source->name, locate(*abort_site_).line,
                     cause);
}

}  // namespace pav
