// A scene as pixels, in time that grows with boxes plus pixels and not with their product.
#pragma once

#include <cstdint>
#include <vector>

#include "stdlib/pictures/footprint.hpp"

namespace pav {

// In units of the page, of which a pixel may be a fraction.
inline constexpr double kLeastOutlined = 3;
inline constexpr double kRingRadius = 5.5;
inline constexpr double kRingPen = 1.6;

// Nothing is drawn thinner than this.
inline double least_thickness(const Scene& scene) { return scene.axes.size() == 1 ? 2 : 1; }

// Goes round a speck that would otherwise be missed, such as a root. It is hollow, so that nobody
// takes it for the box.
struct Ring {
  Point centre;  // in pixels
  std::size_t layer = 0;
};

struct Raster {
  int width = 0;
  int height = 0;

  // Indices into the palette, row by row: 0 for paper, and then each layer's fill and outline.
  std::vector<std::uint8_t> pixels;
  std::vector<Colour> palette;
  std::vector<Ring> rings;

  // The scene's order, with a layer moved to the front if the others would hide it.
  std::vector<std::size_t> order;

  static std::uint8_t fill_of(std::size_t layer) { return 1 + 2 * layer; }
  static std::size_t layer_of(std::uint8_t pixel) { return (pixel - 1) / 2; }
};

// For each pixel, row by row, one bit for each layer.
using LayerBits = std::vector<std::uint32_t>;

// The rings for a picture `width` pixels wide, of which `zoom` make one unit of the page.
std::vector<Ring> find_rings(const Scene& scene, const LayerBits& fills, int width, double zoom);

// The viewport is in whole pixels, of which `zoom` make one unit of the page.
Raster rasterise(const Scene& scene, const Viewport& viewport, double zoom);

}  // namespace pav
