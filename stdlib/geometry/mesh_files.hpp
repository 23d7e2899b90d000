// The extension of a name chooses the format. Each `Error` names the file.
#pragma once

#include "stdlib/contractor/region.hpp"
#include "stdlib/files/paving.hpp"

namespace pav::geometry {

bool names_a_mesh(const std::string& path);

std::shared_ptr<const Figure> read_solid(const std::string& path);

// The paving must be one subpaving.
void save_surface(const std::string& path, const Paving& paving);

}  // namespace pav::geometry
