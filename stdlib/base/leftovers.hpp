// Freeing a structure of millions of nodes takes seconds, which a run that has passed its time
// limit does not have. It is left for the next run of the process, if there is one.
#pragma once

#include <memory>

#include "stdlib/base/stop.hpp"

namespace pav {

void keep_as_leftover(std::shared_ptr<const void> object);
void free_leftovers();

// `Nodes` has a `size`, and is cheap to move.
template <class Nodes>
struct SlowToFree : Nodes {
  SlowToFree() = default;
  SlowToFree(const SlowToFree&) = default;
  SlowToFree(SlowToFree&&) noexcept = default;
  SlowToFree& operator=(const SlowToFree&) = default;
  SlowToFree& operator=(SlowToFree&&) noexcept = default;

  ~SlowToFree() {
    constexpr std::size_t kFewNodes = 1000;
    if (stop_reason() == StopReason::TimeLimit && this->size() > kFewNodes)
      keep_as_leftover(std::make_shared<Nodes>(std::move(static_cast<Nodes&>(*this))));
  }
};

}  // namespace pav
