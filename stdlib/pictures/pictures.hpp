// Each function gives the bytes of a whole file.
#pragma once

#include <string>

#include "stdlib/pictures/raster.hpp"
#include "stdlib/pictures/scene.hpp"

namespace pav {

std::string draw_svg(const Scene& scene);
std::string draw_png(const Scene& scene);
std::string draw_html(const Scene& scene);

// The boxes alone, with no axes or rings.
std::string raster_png(const Raster& raster);

}  // namespace pav
