#include "stdlib/base/stop.hpp"

#include <algorithm>
#include <chrono>
#include <optional>

namespace pav {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();

std::atomic<bool> abort_requested{false};
std::atomic<double> end_of_spare_time{kNever};
std::atomic<void (*)()> poll_observer{nullptr};

struct Job {
  int depth = 0;
  bool is_long_list = false;
  std::optional<double> saw_stop;  // when it first did
};
thread_local Job current_job;

double seconds_now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// A time limit promises a result within 2 s, and letting go of unfinished work takes time too.
double spare_time_after(StopReason reason) {
  if (reason == StopReason::TimeLimit) return 0.8;
  return reason == StopReason::Interrupt ? 4 : kNever;
}

bool has_used_its_share(Job& job) {
  // However late it is, a script can still ask small questions about its result.
  constexpr double kLeastShare = 0.005;
  if (!stop_requested() || job.depth == 0) return false;
  const double end = end_of_spare_time;
  if (job.is_long_list || end == kNoRespite) return true;
  const double now = seconds_now();
  if (!job.saw_stop) job.saw_stop = now;
  return now - *job.saw_stop > std::max(kLeastShare, (end - *job.saw_stop) / 2);
}

void notify_observer() {
  if (void (*const observer)() = poll_observer) observer();
}

}  // namespace

void detail::poll() {
  notify_observer();
  if (abort_requested) throw Aborted{};
  if (may_give_up && has_used_its_share(current_job)) throw GivenUp{};
}

bool detail::is_out_of_time() {
  notify_observer();
  return has_used_its_share(current_job);
}

void request_stop(StopReason reason) {
  limit_spare_time(spare_time_after(reason));
  StopReason none = StopReason::None;
  detail::stop_reason.compare_exchange_strong(none, reason);
  detail::polls_matter = true;
}

void limit_spare_time(double seconds) {
  const double end = seconds_now() + seconds;
  double known = end_of_spare_time;
  while (end < known && !end_of_spare_time.compare_exchange_weak(known, end)) {
  }
}

void request_abort() {
  abort_requested = true;
  detail::polls_matter = true;
}

void clear_stop_requests() {
  detail::polls_matter = false;
  detail::stop_reason = StopReason::None;
  abort_requested = false;
  end_of_spare_time = kNever;
  poll_observer = nullptr;
}

void observe_polls(void (*observer)()) {
  poll_observer = observer;
  detail::polls_matter = true;
}

HurryIfStopped::HurryIfStopped(bool is_long_list) : was_long_list_(current_job.is_long_list) {
  if (current_job.depth++ == 0) current_job.saw_stop.reset();
  current_job.is_long_list = was_long_list_ || is_long_list;
}

HurryIfStopped::~HurryIfStopped() {
  --current_job.depth;
  current_job.is_long_list = was_long_list_;
}

}  // namespace pav
