#include <fcntl.h>
#include <langinfo.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <clocale>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <deque>
#include <filesystem>

// These need <cstdio> first.
#include <readline/history.h>
#include <readline/readline.h>

#include "interpreter/cli/console.hpp"
#include "interpreter/cli/repl/line_source.hpp"

namespace pav::repl {
namespace {

// Readline's hooks take no argument of ours.
Vocabulary vocabulary;
std::atomic<bool> is_interrupted{false};
bool is_pasting = false;  // this line came hard on the heels of the last

// Readline would go on reading after Ctrl-C, so this ends the line for it.
int read_key(FILE* input) {
  constexpr int kSignalCheckMs = 500;
  for (bool is_ready = false;; is_ready = input_arrives_within(kSignalCheckMs)) {
    rl_check_signals();
    if (is_interrupted) return rl_done = 1, '\n';
    if (is_ready) return rl_getc(input);
  }
}

std::string_view text_before(int position) { return {rl_line_buffer, std::size_t(position)}; }

bool is_in_string(std::string_view before) { return std::ranges::count(before, '"') % 2 == 1; }

bool is_after_load(std::string_view before) {
  const std::size_t space = before.find(' ');
  return space != std::string_view::npos && space > 1 &&
         std::string_view(":load").starts_with(before.substr(0, space));
}

char* word_breaks() {
  static std::string breaks;
  const std::string_view before = text_before(rl_point);
  breaks = is_in_string(before) ? "\"" : is_after_load(before) ? " " : " \t\n\"()[]<>,;=+-*/^|&\\.";
  return breaks.data();
}

char** complete(const char* word, int start, int /*end*/) {
  const std::string_view before = text_before(start);
  rl_completion_append_character = is_in_string(before) ? int{'"'} : word[0] == ':' ? ' ' : 0;
  if (is_in_string(before) || is_after_load(before)) return nullptr;  // readline completes a path
  rl_attempted_completion_over = 1;
  static std::vector<std::string> matches;
  matches = vocabulary(before);
  std::erase_if(matches, [&](const std::string& known) { return !known.starts_with(word); });
  return rl_completion_matches(word, [](const char* /*word*/, int index) {
    return index < std::ssize(matches) ? strdup(matches[index].c_str()) : nullptr;
  });
}

// A tab at the start of a line indents, and one inside a paste is text.
int on_tab(int count, int key) {
  const std::string_view before = text_before(rl_point);
  const bool indents = before.find_first_not_of(" \t", before.rfind('\n') + 1) == before.npos;
  if (indents || (is_pasting && input_arrives_within(0))) return rl_insert(count, key);
  return rl_complete_internal('!');
}

// Empty if there is no place for it, and then history lasts only for the session.
std::string create_history_file() {
  namespace fs = std::filesystem;
  const char* const state = std::getenv("XDG_STATE_HOME");
  const char* const home = std::getenv("HOME");
  const bool has_state = state != nullptr && state[0] == '/';
  if (!has_state && home == nullptr) return "";
  const fs::path folder = (has_state ? fs::path(state) : fs::path(home) / ".local/state") / "pav";
  std::error_code ignored;
  fs::create_directories(folder, ignored);
  const int file = open((folder / "history").c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
  if (file < 0) return "";
  close(file);
  return folder / "history";
}

// Scripts are UTF-8 whatever the locale says.
void use_utf8() {
  std::setlocale(LC_CTYPE, "");
  if (std::string_view(nl_langinfo(CODESET)) != "UTF-8") {
    setenv("LC_ALL", "C.UTF-8", 1);
    std::setlocale(LC_CTYPE, "");
  }
}

class LineEditor final : public LineSource {
 public:
  LineEditor() {
    use_utf8();
    rl_readline_name = "pav";
    rl_outstream = screen_ == Stream::Output ? stdout : stderr;
    rl_getc_function = read_key;
    rl_attempted_completion_function = complete;
    rl_completion_word_break_hook = word_breaks;
    rl_initialize();
    rl_bind_key('\t', on_tab);
    if (!has_colour(screen_)) rl_variable_bind("enable-active-region", "off");
    std::signal(SIGINT, [](int /*signal*/) { is_interrupted = true; });
    load_history();
  }

  Line read(bool continues_statement) override {
    if (lines_.empty()) {
      is_interrupted = false;
      const std::unique_ptr<char, void (*)(void*)> typed(
          readline(prompt(continues_statement).c_str()), std::free);
      if (is_interrupted) return {Line::Kind::Interrupt, ""};
      if (typed == nullptr) return {};
      remember(typed.get());
      split(typed.get());
    }
    Line line{Line::Kind::Text, std::move(lines_.front())};
    lines_.pop_front();
    return line;
  }

  bool has_more() override {
    constexpr int kPauseMs = 10;
    is_pasting = !lines_.empty() || input_arrives_within(kPauseMs);
    return is_pasting;
  }

  bool is_terminal() const override { return true; }

 private:
  std::string prompt(bool continues_statement) const {
    const std::string text = continues_statement ? "...> " : "pav> ";
    // Readline does not count what stands between \1 and \2.
    return has_colour(screen_) ? "\1\x1b[1;34m\2" + text + "\1\x1b[0m\2" : text;
  }

  // A bracketed paste arrives as one text.
  void split(std::string_view text) {
    do {
      const std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
      lines_.emplace_back(text.substr(0, end));
      text.remove_prefix(std::min(end + 1, text.size()));
    } while (!text.empty());
  }

  void load_history() {
    constexpr int kMostEntries = 5000;
    // Time stamps mark where each entry starts, so that one may have several lines. Left to itself,
    // readline believes them only if the file starts with one.
    history_write_timestamps = 1;
    history_multiline_entries = 1;
    history_comment_char = '#';
    if (!history_file_.empty()) read_history(history_file_.c_str());
    // Readline's own truncation counts lines, and so cuts into an entry.
    if (history_length > kMostEntries) {
      stifle_history(kMostEntries / 5 * 4);
      write_history(history_file_.c_str());
    }
    stifle_history(kMostEntries);
  }

  // Written at once, so that neither a crash nor another session loses it.
  void remember(std::string text) {
    text.erase(text.find_last_not_of(" \t\n") + 1);
    const HIST_ENTRY* const last = history_get(history_base + history_length - 1);
    if (text.empty() || (last != nullptr && text == last->line)) return;
    add_history(text.c_str());
    if (!history_file_.empty()) append_history(1, history_file_.c_str());
  }

  const Stream screen_ = isatty(STDOUT_FILENO) != 0 ? Stream::Output : Stream::Errors;
  const std::string history_file_ = create_history_file();
  std::deque<std::string> lines_;
};

}  // namespace

std::unique_ptr<LineSource> open_line_editor(Vocabulary words) {
  vocabulary = std::move(words);
  return std::make_unique<LineEditor>();
}

}  // namespace pav::repl
