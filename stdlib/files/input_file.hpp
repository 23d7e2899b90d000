#pragma once

#include <string>

#include "stdlib/base/error.hpp"
#include "stdlib/base/text_file.hpp"

namespace pav {

// What `parse` makes of the bytes of a file. Any `Error` comes out with the file's name.
template <class Parse>
auto parse_file(const std::string& path, std::size_t max_bytes, Parse parse) {
  const std::string bytes = read_file(path, max_bytes);
  try {
    return parse(bytes);
  } catch (const Error& error) {
    throw Error("cannot read " + path + ": " + error.what());
  }
}

}  // namespace pav
