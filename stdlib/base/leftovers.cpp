#include "stdlib/base/leftovers.hpp"

#include <mutex>
#include <vector>

namespace pav {
namespace {

struct Leftovers {
  std::mutex mutex;
  std::vector<std::shared_ptr<const void>> objects;
};

// Never destroyed, so that the exit does not wait for it.
Leftovers& leftovers() {
  static auto* const instance = new Leftovers;
  return *instance;
}

}  // namespace

void keep_as_leftover(std::shared_ptr<const void> object) {
  const std::lock_guard lock(leftovers().mutex);
  leftovers().objects.push_back(std::move(object));
}

void free_leftovers() {
  const std::lock_guard lock(leftovers().mutex);
  leftovers().objects.clear();
}

}  // namespace pav
