#include "interpreter/cli/supervise.hpp"

#include <chrono>
#include <system_error>
#include <thread>

#include "interpreter/cli/console.hpp"
#include "interpreter/cli/watchdog.hpp"
#include "interpreter/runtime/deferred_maps.hpp"
#include "interpreter/runtime/parallel.hpp"
#include "interpreter/syntax/warnings.hpp"
#include "stdlib/base/error.hpp"
#include "stdlib/base/memory.hpp"

namespace pav {
namespace {

// The system may count the threads of the previous statement for a moment after they have ended.
Watchdog start_watchdog(const Options& options) {
  constexpr int kAttempts = 20;
  const std::size_t limit = memory_limit();
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    try {
      return Watchdog(options);
    } catch (const std::system_error&) {
      set_memory_limit(limit);
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
  }
  throw Error(
      "the system refuses the one thread that watches the limits of time and memory; raise "
      "`ulimit -u`, or the container's limit on processes");
}

}  // namespace

Outcome supervise(const Options& options, const std::function<int(Watchdog&)>& body) {
  Outcome outcome{kFailed};
  bool is_aborted = false;
  Watchdog watchdog = start_watchdog(options);
  try {
    run_on_deep_stack([&] { outcome.status = body(watchdog); });
  } catch (const UsageError&) {
    throw;
  } catch (const Aborted&) {
    outcome.status = kStopped;
    is_aborted = true;
  } catch (const ScriptError& error) {
    write_errors(render(error, has_colour(Stream::Errors)));
  } catch (const std::bad_alloc&) {
    report_error("out of memory");
  } catch (const std::exception& error) {
    report_error(error.what());
  }
  outcome.seconds = watchdog.elapsed();
  watchdog.finish();
  outcome.is_aborted_by_user = is_aborted && watchdog.abort_reason() == StopReason::Interrupt;
  forget_deferred_maps();

  if (is_aborted || stop_requested()) {
    const std::string message = is_aborted ? watchdog.abort_message() : watchdog.stop_message();
    write_errors("pav: " + styled(Stream::Errors, "1;33", message) + "\n");
    if (outcome.status == kDone) outcome.status = kStopped;
  }
  clear_stop_requests();
  if (options.shows_stats) write_errors(watchdog.stats());
  return outcome;
}

Session& start_session(const Options& options, Session::Library library) {
  RunSettings settings;
  settings.seed = options.seed;
  settings.is_quiet = options.is_quiet;
  settings.print = print_line;
  settings.note = [is_quiet = options.is_quiet](std::string_view message) {
    if (!is_quiet) report_note(message);
  };
  set_warning_sink([](const ScriptError& warning) {
    write_errors(render(warning, has_colour(Stream::Errors), Severity::Warning));
  });
  static auto* const session = new Session(std::move(settings), library);
  return *session;
}

bool is_unit(const Value& value) { return value.is<TuplePtr>() && as_tuple(value).empty(); }

}  // namespace pav
