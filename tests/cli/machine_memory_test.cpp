#include "interpreter/cli/machine_memory.hpp"

#include <doctest/doctest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace {

namespace fs = std::filesystem;

class MockSystem {
 public:
  MockSystem() {
    REQUIRE(mkdtemp(root_.data()) != nullptr);
    write("/proc/meminfo", "MemTotal:  9000 kB\nMemAvailable:   1000 kB\n");
  }
  ~MockSystem() {
    std::error_code ignored;
    fs::remove_all(root_, ignored);
  }

  void write(const std::string& path, const std::string& text) const {
    fs::create_directories(fs::path(root_ + path).parent_path());
    std::ofstream(root_ + path) << text;
  }

  std::size_t available() const { return pav::available_memory(root_); }

 private:
  std::string root_ = fs::temp_directory_path() / "pav-XXXXXX";
};

TEST_CASE_FIXTURE(MockSystem, "without a cgroup, the machine's free memory counts") {
  CHECK(available() == 1024000);
}

TEST_CASE_FIXTURE(MockSystem, "the tightest enclosing group of version 2 counts") {
  write("/proc/self/cgroup", "0::/a/b\n");
  write("/sys/fs/cgroup/a/b/memory.max", "max\n");
  CHECK(available() == 1024000);
  write("/sys/fs/cgroup/a/memory.max", "5000\n");
  write("/sys/fs/cgroup/a/memory.stat", "anon 1000\nfile 3000\n");
  CHECK(available() == 4000);
}

TEST_CASE_FIXTURE(MockSystem, "a container of version 1 sees its group at the top") {
  write("/proc/self/cgroup", "5:cpu:/other\n4:memory:/unseen/group\n0::/\n");
  write("/sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
  CHECK(available() == 1024000);
  write("/sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n");
  write("/sys/fs/cgroup/memory/memory.stat", "rss 1\ntotal_rss 500\n");
  CHECK(available() == 6500);
}

}  // namespace
