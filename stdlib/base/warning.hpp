#pragma once

#include <functional>
#include <memory>

namespace pav {

// A warning that is worded where its cause is written, and given only if a box later shows that it
// applies. Any thread may call it, any number of times. It may be null.
using PendingWarning = std::shared_ptr<const std::function<void()>>;

}  // namespace pav
