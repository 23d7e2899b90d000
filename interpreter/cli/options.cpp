#include "interpreter/cli/options.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "interpreter/check/scope.hpp"
#include "interpreter/cli/option_values.hpp"

namespace pav {
namespace {

constexpr const char* kHelp = R"(Pav computes with sets of boxes, and its results are proved.

Usage:
  pav [OPTIONS]           start the REPL
  pav [OPTIONS] FILE      run a script, or a RealPaver or Minibex model
  pav [OPTIONS] -         the same, from standard input
  pav [OPTIONS] -e CODE   run CODE and print its values

Options:
  --check                 check the script or model, and do not run it
  -D NAME=EXPR            override a top-level value of the script
  -j, --threads N         use N threads (default: all cores)
  --simd LEVEL            force an instruction set; --version lists them
  --seed N                the seed of `pick` (default: 0)
  --time-limit SECONDS    stop early, with a coarser result that is still true
  --memory-limit SIZE     the same for memory, such as 300M or 2G
                          (default: 3/4 of what the machine or cgroup has free)
  --stats                 say which lines took the time
  -q, --quiet             show no progress, notes or banner
  -h, --help              show this help
  -V, --version           show the version and the instruction sets

For a model:
  --eps E                 the precision
  -o, --output FILE       save the result
  --json                  print one JSON object instead of the report
  --realpaver VERSION     read it as RealPaver 0.4 or 1.1 does

Exit status: 0 done, 1 an error in the script or its data, 2 wrong usage,
3 stopped early. One Ctrl-C stops early too, and a second aborts.

Example:
  pav -e 'var x, y' -e 'disc = x^2 + y^2 <= 1' \
      -e 'p = pave<disc, 0.01> box(x in [-2, 2], y in [-2, 2])' \
      -e 'plot "disc.svg" p'
)";

// CLI11 splits the arguments. Their values are read elsewhere, for errors that say what is wanted.
class Parser {
 public:
  Parser() {
    app_.set_help_flag();
    app_.allow_extras();
  }

  void flag(const char* names, bool& is_set) {
    app_.add_flag_callback(names, [&is_set] { is_set = true; })->disable_flag_override();
  }

  void value(const char* names, const std::function<void(const std::string&)>& take) {
    const auto take_all = [take](const CLI::results_t& texts) {
      for (const std::string& text : texts) take(text);
      return true;
    };
    app_.add_option(names, CLI::callback_t(take_all))->take_all();
  }

  // Returns the arguments that are not options.
  std::vector<std::string> parse(int argc, const char* const* argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      const std::string message = error.what();
      if (!message.ends_with("missing")) throw UsageError(message);
      throw UsageError(std::string(argv[argc - 1]) + " needs a value");
    }
    std::vector<std::string> files;
    bool takes_options = true;
    for (const std::string& word : app_.remaining()) {
      if (takes_options && word == "--") {
        takes_options = false;
      } else if (takes_options && word.starts_with('-') && word != "-") {
        throw unknown_option(word.substr(0, word.find('=')));
      } else {
        files.push_back(word);
      }
    }
    return files;
  }

 private:
  UsageError unknown_option(const std::string& word) const {
    std::vector<std::string> names;
    std::optional<std::string> meant;
    for (const CLI::Option* option : app_.get_options()) {
      names.push_back(option->get_name());
      if (names.back().starts_with(word)) meant = names.back();
    }
    if (!meant && word.size() > 3) meant = closest_name(word, names);
    return UsageError("unknown option " + word + (meant ? "; did you mean " + *meant + "?" : ""));
  }

  CLI::App app_;
};

void choose_input(Options& options, const std::vector<std::string>& files) {
  if (files.size() > 1)
    throw UsageError("give one file, but there are `" + files[0] + "` and `" + files[1] + "`");
  if (!files.empty()) options.file = files[0];
  if (options.file && options.code)
    throw UsageError("give either -e or the file `" + files[0] + "`; quote code that has spaces");
  if (options.file || options.code) return;
  refuse_model_options(options);
  if (options.check_only) throw UsageError("--check needs a file, `-` or -e");
  if (!options.definitions.empty()) throw UsageError("-D needs a file, `-` or -e");
}

}  // namespace

Options parse_options(int argc, const char* const* argv) {
  using Text = const std::string&;
  Options options;
  bool wants_help = false;
  bool wants_version = false;
  Parser parser;
  parser.flag("-h,--help", wants_help);
  parser.flag("-V,--version", wants_version);
  parser.flag("--check", options.check_only);
  parser.flag("--stats", options.shows_stats);
  parser.flag("-q,--quiet", options.is_quiet);
  parser.flag("--json", options.json);
  parser.value("-e", [&](Text t) { options.code = options.code ? *options.code + "\n" + t : t; });
  parser.value("-D", [&](Text t) { options.definitions.push_back(t); });
  parser.value("-j,--threads", [&](Text t) { options.threads = parse_thread_count(t); });
  parser.value("--simd", [&](Text t) { options.simd = parse_simd_level(t); });
  parser.value("--seed", [&](Text t) { options.seed = parse_seed(t); });
  parser.value("--time-limit", [&](Text t) { options.time_limit = parse_time_limit(t); });
  parser.value("--memory-limit", [&](Text t) { options.memory_limit = parse_memory_limit(t); });
  parser.value("--eps", [&](Text t) { options.eps = parse_eps(t); });
  parser.value("--realpaver", [&](Text t) { options.realpaver = parse_realpaver_version(t); });
  parser.value("-o,--output", [&](Text t) { options.output = t; });
  const std::vector<std::string> files = parser.parse(argc, argv);

  if (wants_help) {
    options.answer = kHelp;
  } else if (wants_version) {
    options.answer = "pav " PAV_VERSION "\ninstruction sets: " + list_simd_levels() + " (using " +
                     std::string(name_of(options.simd.value_or(simd_level()))) + ")\n";
  } else {
    choose_input(options, files);
  }
  return options;
}

void refuse_model_options(const Options& options) {
  if (options.eps) throw UsageError("--eps is for a model file; for a script, try -D eps=VALUE");
  if (options.output) throw UsageError("-o is for a model file; a script calls `save`");
  if (options.realpaver)
    throw UsageError("--realpaver is for a model file; a script gives the version to `model`");
  if (options.json) throw UsageError("--json is for a model file; a script calls `save`");
}

}  // namespace pav
