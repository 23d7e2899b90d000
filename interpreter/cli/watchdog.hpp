// Watches one run from a thread of its own: its limits, Ctrl-C, its progress and its profile.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <csignal>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "interpreter/cli/grace.hpp"
#include "interpreter/cli/options.hpp"
#include "interpreter/cli/profile.hpp"
#include "stdlib/base/stop.hpp"

namespace pav {

class Watchdog {
 public:
  // Forgets earlier requests to stop.
  explicit Watchdog(const Options& options);
  ~Watchdog() { finish(); }
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;

  // Counts from the start of the run, and does nothing if there is a limit already.
  void limit_time(double seconds);

  void finish();
  double elapsed() const;

  // These are for after `finish`.
  StopReason abort_reason() const { return abort_reason_; }
  std::string stop_message() const;
  std::string abort_message() const;
  std::string stats() const { return profile_.report(elapsed()); }

 private:
  void watch();
  void check_time(double now);
  void check_memory();
  void check_abort(double now);
  void abort(StopReason reason);
  std::string progress_line(double now) const;

  const std::chrono::steady_clock::time_point start_;
  const bool is_repl_;
  const bool takes_samples_;
  const bool shows_progress_;
  const std::size_t memory_limit_;
  std::size_t abort_memory_;
  std::atomic<double> time_limit_;

  Profile profile_;
  std::optional<Grace> grace_;
  double last_check_ = 0;
  StopReason abort_reason_ = StopReason::Interrupt;
  const Span* abort_site_ = nullptr;
  std::optional<double> abort_time_;

  struct sigaction outer_handler_ {};
  std::mutex mutex_;
  std::condition_variable wake_;
  bool is_finished_ = false;
  std::thread thread_;
};

}  // namespace pav
