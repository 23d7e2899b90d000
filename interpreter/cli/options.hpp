// The command line.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "interpreter/models/model.hpp"
#include "stdlib/interval/simd.hpp"

namespace pav {

inline constexpr int kDone = 0;
inline constexpr int kFailed = 1;
inline constexpr int kWrongUsage = 2;
inline constexpr int kStopped = 3;

class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Options {
  std::string answer;  // to `--help` or `--version`, and then nothing runs

  // With neither of these, the REPL runs.
  std::optional<std::string> file;
  std::optional<std::string> code;

  bool check_only = false;
  std::vector<std::string> definitions;
  std::size_t threads = 0;
  std::optional<SimdLevel> simd;
  std::uint64_t seed = 0;
  bool shows_stats = false;
  bool is_quiet = false;
  std::optional<double> time_limit;
  std::optional<std::size_t> memory_limit;

  std::optional<std::string> eps;
  std::optional<std::string> output;
  bool json = false;
  std::optional<ModelFormat> realpaver;
};

// Throws a `UsageError`.
Options parse_options(int argc, const char* const* argv);

// Throws a `UsageError` if an option that is for a model was given.
void refuse_model_options(const Options& options);

}  // namespace pav
