#pragma once

#include <functional>
#include <string>

#include "stdlib/files/paving.hpp"

namespace pav {

// Makes the file hold what `produce` gives to its sink. An old file stays as it was until the new
// one is complete and on disk. Any `Error`, from `produce` too, comes out with the file's name.
void replace_file(const std::string& path, const std::function<void(const ByteSink&)>& produce);

}  // namespace pav
