#include "interpreter/cli/machine_memory.hpp"

#include <fcntl.h>
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <optional>

#include "stdlib/base/memory.hpp"

namespace pav {
namespace {

constexpr std::size_t kKilobyte = 1024;

// The start of a system file, after a line end so that each line has one before it.
std::string lines_of(const std::string& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return "";
  std::array<char, 4096> text;
  const ssize_t count = read(file, text.data(), text.size());
  close(file);
  return "\n" + std::string(text.data(), std::max<ssize_t>(count, 0));
}

// The number on the line that starts with `label`.
std::optional<std::size_t> number_in(const std::string& path, const std::string& label = "") {
  const std::string text = lines_of(path);
  const std::size_t line = text.find("\n" + label);
  if (line == std::string::npos) return std::nullopt;
  const char* const start = text.c_str() + line + 1 + label.size();
  char* end = nullptr;
  const std::size_t number = std::strtoull(start, &end, 10);
  return end != start ? std::optional(number) : std::nullopt;
}

struct CgroupVersion {
  const char* line;  // what stands before the group's path in /proc/self/cgroup
  const char* mount;
  const char* limit_file;
  const char* usage_label;  // in memory.stat; it leaves out the file cache, which can be dropped
};

constexpr std::array<CgroupVersion, 2> kCgroupVersions{
    {{"\n0::", "/sys/fs/cgroup", "/memory.max", "anon "},
     {":memory:", "/sys/fs/cgroup/memory", "/memory.limit_in_bytes", "total_rss "}}};

// A container may see only its own group, at the top of the mount, so the walk goes all the way up.
std::size_t room_in_cgroups(const std::string& root, const std::string& groups,
                            const CgroupVersion& version) {
  constexpr std::size_t kUnlimited = std::size_t{1} << 60;
  const std::size_t line = groups.find(version.line);
  if (line == std::string::npos) return SIZE_MAX;
  const std::size_t start = line + std::string_view(version.line).size();
  std::string group = groups.substr(start, groups.find('\n', start) - start);
  for (std::size_t room = SIZE_MAX;; group.resize(group.rfind('/'))) {
    const std::string folder = std::string(root).append(version.mount).append(group);
    if (const auto limit = number_in(folder + version.limit_file); limit && *limit < kUnlimited) {
      const std::size_t used = number_in(folder + "/memory.stat", version.usage_label).value_or(0);
      room = std::min(room, *limit - std::min(*limit, used));
    }
    if (group.find('/') == std::string::npos) return room;
  }
}

std::size_t address_space() {
  std::size_t least = SIZE_MAX;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0)
      least = std::min<std::size_t>(least, limit.rlim_cur);
  }
  return least;
}

}  // namespace

std::size_t available_memory(const std::string& root) {
  const std::optional<std::size_t> free = number_in(root + "/proc/meminfo", "MemAvailable:");
  std::size_t room = free ? *free * kKilobyte : sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  const std::string groups = lines_of(root + "/proc/self/cgroup");
  for (const CgroupVersion& version : kCgroupVersions)
    room = std::min(room, room_in_cgroups(root, groups, version));
  return room;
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
  return number_in("/proc/self/status", "VmHWM:").value_or(0) * kKilobyte;
}

}  // namespace pav
