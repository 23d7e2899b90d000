#pragma once

#include <string_view>
#include <vector>

namespace pav {

struct LibraryFile {
  std::string_view name;
  std::string_view text;
};

// The .pav files of this folder.
std::vector<LibraryFile> library_files();

}  // namespace pav
