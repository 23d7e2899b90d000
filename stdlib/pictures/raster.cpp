#include "stdlib/pictures/raster.hpp"

#include "stdlib/base/memory.hpp"
#include "stdlib/pictures/coverage.hpp"

namespace pav {
namespace {

int nearest_pixel(double position) { return static_cast<int>(std::floor(position + 0.5)); }

class LayerPainter {
 public:
  LayerPainter(int width, int height, double zoom, int least)
      : width_(width),
        height_(height),
        zoom_(zoom),
        least_(least),
        pen_(std::max(1, nearest_pixel(zoom * 0.4))),
        fill_({width, height, 1}),
        outline_({width, height, 1}) {}

  void add(const Rectangle& shape) {
    const int left = std::min(nearest_pixel(shape.left), width_ - 1);
    const int top = std::min(nearest_pixel(shape.top), height_ - 1);
    const int right = std::max(nearest_pixel(shape.right), left + 1);
    const int bottom = std::max(nearest_pixel(shape.bottom), top + 1);
    fill_.add({left, top, 0}, {right, bottom, 1});
    if (std::min(shape.width(), shape.height()) < kLeastOutlined * zoom_) return;
    // The far edges lie just beyond the box, so that neighbours share one line.
    outline_.add({left, top, 0}, {right + pen_, bottom + pen_, 1});
    if (left + pen_ < right && top + pen_ < bottom) {
      outline_.add({left + pen_, top + pen_, 0}, {right, bottom, 1}, -1);
    }
  }

  // Every pixel that the polygon touches is filled, so the thinnest sliver shows.
  void add(const std::vector<Point>& corners) {
    const auto [highest, lowest] = std::ranges::minmax(corners, {}, &Point::y);
    const int top = std::clamp(static_cast<int>(highest.y), 0, height_ - 1);
    const int bottom = std::clamp(static_cast<int>(lowest.y), 0, height_ - 1);
    const bool is_outlined = thickness(corners) >= kLeastOutlined * zoom_;
    const int spread = is_outlined ? 0 : least_ - 1;
    for (int row = top; row <= bottom; ++row) {
      Interval touched = Interval::empty();
      for (std::size_t i = 0; i < corners.size(); ++i) {
        const Interval edge = in_row(corners[i], corners[(i + 1) % corners.size()], row);
        touched = hull(touched, edge);
        if (is_outlined) add_run(outline_, edge, row, pen_ - 1);
      }
      add_run(fill_, touched, row, spread);
    }
  }

  // Sets `bit` in the pixels that the layer fills, and in those that it outlines.
  void finish(std::uint32_t bit, bool wants_outlines, LayerBits& fills, LayerBits& outlines) && {
    const std::vector<int> fill = std::move(fill_).finish();
    const std::vector<int> outline = std::move(outline_).finish();
    std::size_t filled = 0;
    std::size_t outlined = 0;
    for (std::size_t i = 0; i < fill.size(); ++i) {
      filled += fill[i] > 0 ? 1 : 0;
      outlined += fill[i] > 0 && outline[i] > 0 ? 1 : 0;
    }
    // Outlines that cover most of a layer would only change its colour.
    wants_outlines = wants_outlines && outlined < 0.6 * filled;
    for (std::size_t i = 0; i < fill.size(); ++i) {
      if (fill[i] > 0) fills[i] |= bit;
      if (wants_outlines && outline[i] > 0) outlines[i] |= bit;
    }
  }

 private:
  static Interval in_row(Point a, Point b, int row) {
    if (a.y > b.y) std::swap(a, b);
    if (b.y < row || a.y > row + 1) return Interval::empty();
    const auto x_at = [&](double y) { return a.x + (b.x - a.x) * ((y - a.y) / (b.y - a.y)); };
    const double from = a.y < row ? x_at(row) : a.x;
    const double to = b.y > row + 1 ? x_at(row + 1) : b.x;
    return {std::min(from, to), std::max(from, to)};
  }

  void add_run(Coverage& coverage, Interval run, int row, int spread) const {
    if (run.is_empty()) return;
    const int left = std::clamp(static_cast<int>(run.lo) - spread / 2, 0, width_ - 1);
    const int top = std::max(0, row - spread / 2);
    const int beyond = 1 + (spread + 1) / 2;
    coverage.add({left, top, 0},
                 {std::max(static_cast<int>(run.hi), left) + beyond, row + beyond, 1});
  }

  int width_;
  int height_;
  double zoom_;
  int least_;
  int pen_;
  Coverage fill_;
  Coverage outline_;
};

// The order of a paving or a projection has a meaning. Other tuples may be in any order.
std::vector<std::size_t> visible_order(const Scene& scene, const LayerBits& fills) {
  if (scene.is_paving || scene.is_projection) return scene.order;
  std::vector<std::size_t> order = scene.order;
  std::uint32_t in_front = 0;
  for (std::size_t i = order.size(); i-- > 0;) {
    const std::uint32_t bit = 1U << order[i];
    std::size_t covered = 0;
    std::size_t visible = 0;
    for (const std::uint32_t bits : fills) {
      covered += (bits & bit) != 0 ? 1 : 0;
      visible += (bits & (bit | in_front)) == bit ? 1 : 0;
    }
    if (visible * 50 < covered) std::rotate(order.begin() + i, order.begin() + i + 1, order.end());
    in_front |= bit;
  }
  return order;
}

}  // namespace

Raster rasterise(const Scene& scene, const Viewport& viewport, double zoom) {
  Raster raster;
  raster.width = static_cast<int>(viewport.width);
  raster.height = static_cast<int>(viewport.height);
  const std::size_t area = static_cast<std::size_t>(raster.width) * raster.height;
  require_memory(20.0 * area, "the picture");
  LayerBits fills(area);
  LayerBits outlines(area);
  const int least = std::max(1, nearest_pixel(least_thickness(scene) * zoom));
  raster.palette = {kPaper};
  for (std::size_t i = 0; i < scene.layers.size(); ++i) {
    const Layer& layer = scene.layers[i];
    raster.palette.insert(raster.palette.end(), {layer.colour, layer.outline()});
    LayerPainter painter(raster.width, raster.height, zoom, least);
    const auto add = [&](const auto& shape) { painter.add(shape); };
    viewport.trace(layer, least, add, add);
    std::move(painter).finish(1U << i, scene.has_outlines(), fills, outlines);
  }
  raster.order = visible_order(scene, fills);
  raster.pixels.resize(area);
  for (const std::size_t layer : raster.order) {
    for (std::size_t i = 0; i < area; ++i) {
      const std::uint32_t is_outline = outlines[i] >> layer & 1;
      // An outline beyond its own box must not cover another layer.
      if ((fills[i] >> layer & 1) != 0 || (is_outline != 0 && fills[i] == 0)) {
        raster.pixels[i] = Raster::fill_of(layer) + is_outline;
      }
    }
  }
  raster.rings = find_rings(scene, fills, raster.width, zoom);
  return raster;
}

}  // namespace pav
