#include "interpreter/cli/machine_memory.hpp"

#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <optional>

#include "interpreter/cli/cgroups.hpp"
#include "interpreter/cli/system_file.hpp"
#include "interpreter/runtime/address_space.hpp"
#include "stdlib/base/memory.hpp"

namespace pav {
namespace {

constexpr std::size_t kKilobyte = 1024;

}  // namespace

std::size_t available_memory(const std::string& root) {
  const auto free = SystemFile(root + "/proc/meminfo").number("MemAvailable:");
  return std::min(free ? *free * kKilobyte : sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE),
                  memory_left_in_cgroups(root));
}

void choose_memory_limit(std::size_t wanted) {
  constexpr std::size_t kLeast = 32 << 20;
  std::size_t limit = wanted > 0 ? wanted : available_memory() / 4 * 3;
  if (const std::size_t space = address_space(); space != SIZE_MAX) {
    // Each further arena reserves 64 MB. Stacks take a quarter of the space, and aligning a huge
    // page can take twice its size.
    mallopt(M_ARENA_MAX, 1);
    limit = std::min(limit, space / 3);
  }
  set_memory_limit(std::max(limit, kLeast));
}

std::size_t peak_memory() {
  return SystemFile("/proc/self/status").number("VmHWM:").value_or(0) * kKilobyte;
}

}  // namespace pav
