#include "interpreter/cli/team.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <map>
#include <mutex>
#include <numeric>
#include <thread>

#include "interpreter/cli/console.hpp"
#include "interpreter/ranks/files.hpp"
#include "interpreter/ranks/launch.hpp"
#include "interpreter/ranks/meeting.hpp"
#include "interpreter/session/machine_memory.hpp"
#include "stdlib/base/hash.hpp"
#include "stdlib/base/limits.hpp"
#include "stdlib/base/memory.hpp"
#include "stdlib/base/text_file.hpp"

namespace pav {
namespace {

std::string figures_of_team;

// A remark is a key, a zero byte and the text to write. Remarks with one key say the same thing; if
// it is empty, the text is its own key.
void say_remark(std::string_view remark, bool is_passed_on) {
  const std::size_t end = remark.find('\0');
  if (ranks::world.size > 1) {
    // The run's own output has dropped the repeats of this rank, which may give a note again later.
    static std::mutex mutex;
    static std::map<std::string, bool> was_passed_on;
    const std::lock_guard lock(mutex);
    const auto [earlier, is_new] =
        was_passed_on.emplace(end == 0 ? remark : remark.substr(0, end), is_passed_on);
    if (!is_new && (is_passed_on || earlier->second)) return;
  }
  write_errors(remark.substr(end + 1));
}

// The first rank has given it too, unless it comes from work that this one does apart.
void give_remark(const std::string& key, std::string_view text) {
  const std::string remark = key + '\0' + std::string(text);
  if (ranks::world.rank == 0) return say_remark(remark, false);
  if (!RunControl::current().is_agreed()) ranks::pass_on(remark);
}

std::string key_of(const Span& place) {
  const auto [source, begin, end] = place;
  return fmt::format("{} {} {}", source != nullptr ? source->name : "", begin, end);
}

void take_figures() {
  const ranks::Traffic traffic = ranks::the_link.traffic;
  const std::vector<std::size_t> sent = ranks::count_off("the end", traffic.bytes_sent);
  const std::vector<std::size_t> peaks = ranks::count_off("the end", peak_memory());
  figures_of_team = fmt::format(
      "ranks:            {}\n"
      "collectives:      {}\n"
      "bytes sent:       {} in all\n"
      "peak of a rank:   {} to {}\n",
      ranks::world.size, traffic.collectives,
      describe_bytes(std::accumulate(sent.begin(), sent.end(), 0.0)),
      describe_bytes(std::ranges::min(peaks)), describe_bytes(std::ranges::max(peaks)));
}

// With no way to reach each other, the later ranks give the first time to speak. They speak only if
// it does not end the job, as when the part is missing on some machines alone.
int refuse_to_run(std::string_view cause) {
  constexpr std::chrono::seconds kHeadStart{3};
  if (ranks::world.rank != 0) std::this_thread::sleep_for(kHeadStart);
  if (ranks::world.rank == 0 || ranks::is_first_on_other_machine()) report_error(cause);
  return kFailed;
}

}  // namespace

int run_in_team(const std::function<int()>& command) {
  try {
    ranks::join_if_launched();
  } catch (const std::exception& error) {
    return refuse_to_run(error.what());
  }
  if (ranks::world.is_launched) find_terminal_of_launcher();
  set_silent(ranks::world.rank != 0);
  ranks::remark_listener = [](std::string_view remark) { say_remark(remark, true); };
  const int status = command();
  ranks::leave(status);
  return is_silent() ? kDone : status;
}

void run_in_step(const std::function<void()>& body) {
  if (ranks::world.size == 1) return body();
  const ranks::InStep in_step;
  body();
  take_figures();
}

void own_up() { set_silent(!ranks::is_first_to_fail()); }

std::string read_script(const std::string& path) {
  return decode_text(ranks::read_on_all("the script", path, kMaxScriptBytes), path);
}

void check_same_task(const Source& script, const Options& options) {
  if (ranks::world.size == 1) return;
  std::uint64_t digest = mix(hash_of(script.text), mix(hash_of(PAV_VERSION), options.seed));
  for (const std::string& definition : options.definitions)
    digest = mix(digest, hash_of(definition));
  ranks::meet("the script", {}, mix(digest, hash_of(options.eps.value_or(""))));
}

void say_note(std::string_view text) { give_remark("", note_line(text)); }

void say_note_on(const Span& place, std::string_view topic, std::string_view text) {
  give_remark(fmt::format("{} {}", key_of(place), topic), note_line(text));
}

void say_warning(const ScriptError& warning) {
  give_remark(key_of(warning.span), render(warning, has_colour(Stream::Errors), Severity::Warning));
}

std::string team_stats() { return figures_of_team; }

}  // namespace pav
