#include <fmt/core.h>

#include <cstdlib>

#include "interpreter/builtins/session.hpp"
#include "interpreter/runtime/display.hpp"
#include "interpreter/runtime/parallel.hpp"
#include "stdlib/base/limits.hpp"
#include "stdlib/base/text_file.hpp"

int main(int argc, char** argv) {
  using namespace pav;
  std::vector<Override> overrides;
  const Source* source = nullptr;
  bool shows_values = false;
  for (int i = 1; i < argc; ++i) {
    const std::string word = argv[i];
    if (word == "-j") {
      set_thread_count(std::atoi(argv[++i]));
    } else if (word == "-D") {
      const std::string text = argv[++i];
      overrides.push_back(
          {text.substr(0, text.find('=')), keep_source({"-D", text.substr(text.find('=') + 1)})});
    } else if (word == "-e") {
      source = keep_source({"-e", argv[++i]});
      shows_values = true;
    } else {
      source = keep_source({word, read_text_file(word, kMaxScriptBytes)});
    }
  }
  run_on_deep_stack([&] {
    int status = 0;
    try {
      const auto print = [](std::string_view line) {
        fmt::print("{}\n", line), std::fflush(stdout);
      };
      auto* session = new Session(
          {0, false, print, [](std::string_view line) { fmt::print(stderr, "note: {}\n", line); }});
      session->run(session->load(source, overrides), [&](const Value& value) {
        if (shows_values && to_display(value) != "()") print(to_display(value));
      });
    } catch (const ScriptError& error) {
      fmt::print(stderr, "{}", render(error));
      status = 1;
    }
    std::_Exit(status);
  });
}
