// Ending a run early. Everything here may be called from any thread or a signal handler.
#pragma once

#include <atomic>

namespace pav {

enum class StopReason { None, TimeLimit, MemoryLimit, Interrupt };

// Thrown out of a run that was told to abort. It is no `Error`, so nothing adds a place to it.
struct Aborted {};

namespace detail {
inline std::atomic<StopReason> stop_reason{StopReason::None};
inline std::atomic<bool> abort_requested{false};
}  // namespace detail

// From now on `P<eps>` treats every box as small. The first reason given is kept.
inline void request_stop(StopReason reason) {
  StopReason none = StopReason::None;
  detail::stop_reason.compare_exchange_strong(none, reason);
}
inline StopReason stop_reason() { return detail::stop_reason.load(std::memory_order_relaxed); }
inline bool stop_requested() { return stop_reason() != StopReason::None; }

inline void request_abort() { detail::abort_requested = true; }

// Every loop that can run long calls this.
inline void poll_abort() {
  if (detail::abort_requested.load(std::memory_order_relaxed)) throw Aborted{};
}

inline void clear_stop_requests() {
  detail::stop_reason = StopReason::None;
  detail::abort_requested = false;
}

}  // namespace pav
