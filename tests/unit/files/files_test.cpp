#include "stdlib/files/files.hpp"

#include <doctest/doctest.h>
#include <sys/resource.h>
#include <unistd.h>

#include "stdlib/base/error.hpp"
#include "stdlib/base/text_file.hpp"
#include "tests/unit/files/samples.hpp"

namespace pav {
namespace {

namespace fs = std::filesystem;
using doctest::Contains;

Paving unit_boxes(std::size_t count) {
  return {{boxes_on(axes_of({"x"}), {count, {{0, 1}}})}, false};
}

TEST_CASE("a failed save leaves the old file, and nothing else") {
  const ScratchFolder folder;
  save(folder / "a.pvg", unit_boxes(1));
  rlimit saved{};
  getrlimit(RLIMIT_FSIZE, &saved);
  const rlimit small{1000, saved.rlim_max};
  setrlimit(RLIMIT_FSIZE, &small);
  std::string message;
  try {
    save(folder / "a.pvg", unit_boxes(1000));
  } catch (const Error& error) {
    message = error.what();
  }
  setrlimit(RLIMIT_FSIZE, &saved);
  CHECK(message.ends_with("a.pvg: File too large"));
  CHECK(load(folder / "a.pvg").parts[0].size() == 1);
  CHECK(std::distance(fs::directory_iterator(folder.path), {}) == 1);
}

TEST_CASE("a save keeps links and permissions") {
  const ScratchFolder folder;
  fs::create_symlink("real.csv", folder / "link.CSV");
  save(folder / "link.CSV", unit_boxes(1));
  fs::permissions(folder / "real.csv", fs::perms{0640});
  save(folder / "link.CSV", unit_boxes(2));
  CHECK(fs::is_symlink(folder / "link.CSV"));
  CHECK(fs::status(folder / "real.csv").permissions() == fs::perms{0640});
  CHECK(read_file(folder / "real.csv", 100) == "x_lo,x_hi\n0,1\n0,1\n");
}

TEST_CASE("a pipe is written in place, and its content tells its format") {
  const ScratchFolder folder;
  for (const char* name : {"a.pvg", "a.npz", "a.json", "a.csv"}) {
    int ends[2];
    REQUIRE(pipe(ends) == 0);
    fs::create_symlink("/dev/fd/" + std::to_string(ends[1]), folder / name);
    save(folder / name, unit_boxes(3));
    close(ends[1]);
    CHECK(load("/dev/fd/" + std::to_string(ends[0])).parts[0].size() == 3);
    close(ends[0]);
  }
}

TEST_CASE("errors name the file") {
  const ScratchFolder folder;
  CHECK_THROWS_WITH(save(folder / "no/a.csv", {}), Contains("no/a.csv: No such file"));
  CHECK_THROWS_WITH(save(folder / "a.txt", {}), Contains("a.txt: the name must end in .pvg"));
  fs::create_directory(folder / "d.pvg");
  CHECK_THROWS_WITH(save(folder / "d.pvg", {}), Contains("d.pvg: Is a directory"));
  save(folder / "a.pvg", unit_boxes(9));
  fs::resize_file(folder / "a.pvg", 100);
  CHECK_THROWS_WITH(load(folder / "a.pvg"), Contains("a.pvg: the file is truncated"));
}

}  // namespace
}  // namespace pav
