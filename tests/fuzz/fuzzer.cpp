// `fuzzer --target=NAME`, with any of libFuzzer's arguments. It adds the target's seeds to them.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "stdlib/base/memory.hpp"
#include "tests/fuzz/targets.hpp"

namespace {

const pav::fuzz::Target* chosen = nullptr;

}  // namespace

// NOLINTBEGIN(readability-identifier-naming, readability-non-const-parameter)
extern "C" int LLVMFuzzerInitialize(int* count, char*** values) {
  static std::vector<char*> arguments(*values, *values + *count);
  std::string names;
  for (const pav::fuzz::Target& target : pav::fuzz::targets()) {
    names += " " + std::string(target.name);
    for (const char* argument : arguments) {
      if (argument == "--target=" + std::string(target.name)) chosen = &target;
    }
  }
  if (chosen == nullptr) {
    std::fprintf(stderr, "give --target=NAME, with one of these names:%s\n", names.c_str());
    std::exit(2);
  }

  static std::string seeds = "-seed_inputs=";
  for (const std::filesystem::path& path : seeds_of(*chosen)) seeds += path.string() + ",";
  seeds.pop_back();
  arguments.push_back(seeds.data());
  *count = static_cast<int>(arguments.size());
  arguments.push_back(nullptr);
  *values = arguments.data();

  // Below libFuzzer's own limit, so that it reports only memory that was taken without asking.
  pav::set_memory_limit(std::size_t{3} << 29);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  chosen->run({reinterpret_cast<const char*>(data), size});
  return 0;
}
// NOLINTEND(readability-identifier-naming, readability-non-const-parameter)
