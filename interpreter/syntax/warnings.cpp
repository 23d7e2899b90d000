#include "interpreter/syntax/warnings.hpp"

#include <mutex>
#include <set>
#include <tuple>

namespace pav {
namespace {

struct WarningLog {
  std::mutex mutex;
  std::function<void(const ScriptError&)> sink;
  std::set<std::tuple<const Source*, std::uint32_t, std::uint32_t>> places;
};

WarningLog& warning_log() {
  static WarningLog log;
  return log;
}

}  // namespace

void set_warning_sink(std::function<void(const ScriptError&)> sink) {
  warning_log().sink = std::move(sink);
}

void warn(const ScriptError& warning) {
  WarningLog& log = warning_log();
  const std::lock_guard lock(log.mutex);
  const auto [source, begin, end] = warning.span;
  if (log.places.emplace(source, begin, end).second && log.sink) log.sink(warning);
}

}  // namespace pav
