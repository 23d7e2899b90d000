// A scene on three axes as a shaded solid, in time that grows with boxes and the pixels they cover.
#pragma once

#include "stdlib/pictures/camera.hpp"
#include "stdlib/pictures/raster.hpp"

namespace pav {

struct Solid {
  int width = 0;
  int height = 0;
  std::vector<std::optional<Colour>> pixels;  // row by row; none where the background shows
  std::vector<Ring> rings;
};

// `zoom` pixels make one unit of the page, in which `camera` measures.
Solid shade(const Scene& scene, const Camera& camera, double zoom);

}  // namespace pav
