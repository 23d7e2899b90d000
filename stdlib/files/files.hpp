#pragma once

#include <string>

#include "stdlib/files/paving.hpp"

namespace pav {

// The extension chooses the format. Both throw an `Error` that names the file.
void save(const std::string& path, const Paving& paving);
Paving load(const std::string& path);

bool names_a_format(const std::string& path);

// In lower case, with its dot; empty if there is none.
std::string extension_of(const std::string& path);

}  // namespace pav
