#include "stdlib/pictures/solid.hpp"

#include "stdlib/base/memory.hpp"

namespace pav {
namespace {

constexpr float kFarthest = -std::numeric_limits<float>::infinity();

double dot_product(const Vector3& a, const Vector3& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
double length_of(const Vector3& a) { return std::sqrt(dot_product(a, a)); }
Vector3 cross_product(const Vector3& a, const Vector3& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

// Of a surface that faces the eye, lit from above and the left.
float brightness(const Vector3& normal) {
  constexpr Vector3 kToLight{-0.4, -0.7, 0.6};
  const double facing =
      std::copysign(1, normal[2]) * dot_product(normal, kToLight) / length_of(normal);
  return static_cast<float>(0.62 + 0.5 * facing);
}

// The nearest surface at a pixel.
struct Surface {
  float nearness = kFarthest;
  float light = 0;
  float grain = 0;  // the second longest side of its box, in pixels
  std::uint8_t layer = 0;

  bool exists() const { return nearness != kFarthest; }
};

class DepthBuffer {
 public:
  DepthBuffer(int width, int height, double zoom)
      : width_(width),
        height_(height),
        zoom_(zoom),
        surfaces_(static_cast<std::size_t>(width) * height) {}

  const Surface& operator[](std::size_t pixel) const { return surfaces_[pixel]; }

  // In pixels. Each pair of generators spans two faces, and the one in front is drawn.
  void add(Zonotope& shape, std::size_t layer) {
    std::vector<Vector3>& generators = shape.generators;
    const Surface surface{kFarthest, 0, thicken(generators), static_cast<std::uint8_t>(layer)};
    for (std::size_t i = 0; i < generators.size(); ++i) {
      for (std::size_t j = i + 1; j < generators.size(); ++j) {
        const Vector3 normal = cross_product(generators[i], generators[j]);
        Vector3 middle = shape.centre;
        for (std::size_t k = 0; k < generators.size(); ++k) {
          if (k == i || k == j) continue;
          middle = plus(middle, generators[k],
                        dot_product(normal, generators[k]) * normal[2] < 0 ? -1 : 1);
        }
        add_face(middle, generators[i], generators[j], surface);
      }
    }
  }

  // Small boxes make a staircase, whose three tones hide the form. So they are lit by the slope of
  // the smoothed depth instead.
  void smooth() {
    const int reach = smoothing_reach();
    if (reach == 0) return;
    std::vector<float> depth(surfaces_.size());
    std::ranges::transform(surfaces_, depth.begin(), &Surface::nearness);
    for (int pass = 0; pass < 4; ++pass) depth = blurred(depth, reach, pass % 2 == 0);
    for (int y = 0; y < height_; ++y) {
      for (int x = 0; x < width_; ++x) {
        Surface& surface = surfaces_[y * width_ + x];
        if (!surface.exists()) continue;
        const float light =
            brightness({-slope(depth, x, y, true, reach), -slope(depth, x, y, false, reach), 1});
        const float flatness = std::clamp(surface.grain / (8.0F * reach) - 1, 0.0F, 1.0F);
        surface.light = std::lerp(light, surface.light, std::max(flatness, 0.08F));
      }
    }
  }

 private:
  // A speck or a needle gets a small cube added, or it could fall between pixels. Gives the grain.
  float thicken(std::vector<Vector3>& generators) const {
    std::ranges::sort(generators, {}, [](const Vector3& g) { return -dot_product(g, g); });
    const double grain = 2 * length_of(generators[1]);
    const double least = std::max(zoom_, 1.5);
    if (grain < least) {
      generators.resize(2 * length_of(generators[0]) < least ? 0 : 1);
      generators.insert(generators.end(), {{least / 2, 0, 0}, {0, least / 2, 0}});
    }
    // A nudge leaves no three generators in one plane, where the faces would not tile.
    for (std::size_t i = 0; generators.size() > 3 && i < generators.size(); ++i) {
      for (std::size_t k = 0; k < 3; ++k)
        generators[i][k] += 1e-4 * std::sin((i + 1) * (i + 7 * k + 2));
    }
    return static_cast<float>(grain);
  }

  // The parallelogram middle + s a + t b, for s and t in [-1, 1].
  void add_face(const Vector3& middle, const Vector3& a, const Vector3& b, Surface surface) {
    constexpr double kBeyondOne = 1.000001;
    const Vector3 normal = cross_product(a, b);
    const double area = normal[2];
    if (std::abs(area) < 1e-9) return;
    const float light = brightness(normal);
    // What a pixel is in s and in t. Only a large face has an outline.
    const double pixel_s = length_of({b[0], b[1], 0}) / std::abs(area);
    const double pixel_t = length_of({a[0], a[1], 0}) / std::abs(area);
    const double pen = std::max(pixel_s, pixel_t) * zoom_ * kLeastOutlined < 1 ? 0.4 * zoom_ : -1;
    const auto span = [&](std::size_t along, double end) {
      const double reach = std::abs(a[along]) + std::abs(b[along]);
      return std::pair(
          static_cast<int>(std::clamp(std::ceil(middle[along] - reach - 0.5), 0.0, end)),
          static_cast<int>(std::clamp(middle[along] + reach + 0.5, 0.0, end)));
    };
    const auto [left, right] = span(0, width_);
    const auto [top, bottom] = span(1, height_);
    for (int y = top; y < bottom; ++y) {
      for (int x = left; x < right; ++x) {
        const double across = x + 0.5 - middle[0];
        const double down = y + 0.5 - middle[1];
        const double s = (across * b[1] - down * b[0]) / area;
        const double t = (down * a[0] - across * a[1]) / area;
        if (std::abs(s) > kBeyondOne || std::abs(t) > kBeyondOne) continue;
        surface.nearness = static_cast<float>(middle[2] + s * a[2] + t * b[2]);
        Surface& nearest = surfaces_[y * width_ + x];
        if (surface.nearness <= nearest.nearness) continue;
        const bool is_edge = 1 - std::abs(s) < pen * pixel_s || 1 - std::abs(t) < pen * pixel_t;
        surface.light = is_edge ? 0.8F * light : light;
        nearest = surface;
      }
    }
  }

  // About the size of the boxes that show, or 0 if most are large enough to be seen one by one.
  int smoothing_reach() const {
    std::vector<float> grains;
    for (const Surface& surface : surfaces_) {
      if (surface.exists()) grains.push_back(surface.grain);
    }
    if (grains.empty()) return 0;
    const auto typical = grains.begin() + std::ssize(grains) / 4;
    std::ranges::nth_element(grains, typical);
    return *typical > 9 * zoom_ ? 0 : static_cast<int>(std::max(2 * zoom_, 1.0 * *typical)) + 1;
  }

  // The depth `offset` pixels along a row or a column, unless that is another surface or none.
  std::optional<float> beside(const std::vector<float>& depth, int x, int y, bool is_across,
                              int offset, int reach) const {
    const float own = depth[y * width_ + x];
    (is_across ? x : y) += offset;
    if (x < 0 || x >= width_ || y < 0 || y >= height_) return std::nullopt;
    const float other = depth[y * width_ + x];
    if (std::abs(other - own) > 8.0F * reach) return std::nullopt;
    return other;
  }

  // Samples are taken in opposite pairs, so that a slope stays straight up to its edge.
  std::vector<float> blurred(const std::vector<float>& depth, int reach, bool is_across) const {
    const int stride = 1 + reach / 8;
    std::vector<float> result = depth;
    for (int y = 0; y < height_; ++y) {
      poll_abort();
      for (int x = 0; x < width_; ++x) {
        float& sum = result[y * width_ + x];
        if (sum == kFarthest) continue;
        float count = 1;
        for (int offset = stride; offset <= reach; offset += stride) {
          const std::optional<float> before = beside(depth, x, y, is_across, -offset, reach);
          const std::optional<float> after = beside(depth, x, y, is_across, offset, reach);
          if (!before || !after) continue;
          sum += *before + *after;
          count += 2;
        }
        sum /= count;
      }
    }
    return result;
  }

  double slope(const std::vector<float>& depth, int x, int y, bool is_across, int reach) const {
    const int offset = (reach + 1) / 2;
    const float own = depth[y * width_ + x];
    const std::optional<float> before = beside(depth, x, y, is_across, -offset, reach);
    const std::optional<float> after = beside(depth, x, y, is_across, offset, reach);
    return (after.value_or(own) - before.value_or(own)) / (before && after ? 2.0 * offset : offset);
  }

  int width_;
  int height_;
  double zoom_;
  std::vector<Surface> surfaces_;
};

// The part of a box that is in view, in fractions of the view.
void set_box(Zonotope& shape, const Extent& hull, const Extent& view) {
  shape.generators.assign(3, {});
  for (std::size_t i = 0; i < 3; ++i) {
    const double from = std::clamp(fraction(hull[i].lo, view[i]), 0.0, 1.0);
    const double to = std::clamp(fraction(hull[i].hi, view[i]), 0.0, 1.0);
    shape.centre[i] = (from + to) / 2;
    shape.generators[i][i] = (to - from) / 2;
  }
}

// False if it reaches far beyond the view, to which only a box can be cut.
bool set_shadow(Zonotope& shape, const Zonotope& shadow, const Extent& view) {
  constexpr std::size_t kMostGenerators = 6;
  shape = shadow;
  for (std::size_t i = 0; i < 3; ++i) {
    shape.centre[i] = fraction(shadow.centre[i], view[i]);
    double reach = std::abs(shape.centre[i] - 0.5);
    for (Vector3& generator : shape.generators) {
      generator[i] = generator[i] / 2 / radius(view[i]);
      reach += std::abs(generator[i]);
    }
    if (!(reach < 1)) return false;
  }
  if (shape.generators.size() > kMostGenerators) shape.reduce(kMostGenerators, 3);
  return true;
}

void add_layer(DepthBuffer& buffer, const Scene& scene, std::size_t layer, const Camera& camera) {
  Zonotope shape;
  scene.layers[layer].for_each([&](const Extent& hull, const Zonotope* shadow) {
    if (!std::ranges::equal(hull, scene.view, &Interval::meets)) return;
    if (shadow == nullptr || !set_shadow(shape, *shadow, scene.view))
      set_box(shape, hull, scene.view);
    shape.centre = camera.point(shape.centre);
    for (Vector3& generator : shape.generators) generator = camera.vector(generator);
    buffer.add(shape, layer);
  });
}

Colour lit(const Scene& scene, const Surface& surface) {
  const Colour colour = scene.layers[surface.layer].colour;
  return surface.light < 1 ? colour.mixed({}, 1 - surface.light)
                           : colour.mixed(kPaper, 2 * (surface.light - 1));
}

}  // namespace

// The outside would hide everything, and is left out. A boundary encloses the inside, so it is
// drawn like glass, as is the second of any pair.
Solid shade(const Scene& scene, const Camera& camera, double zoom) {
  constexpr double kGlassShare = 0.15;
  const Camera in_pixels = camera.scaled(zoom);
  Solid solid;
  solid.width = static_cast<int>(std::ceil(in_pixels.extent(0)));
  solid.height = static_cast<int>(std::ceil(in_pixels.extent(1)));
  const std::size_t area = static_cast<std::size_t>(solid.width) * solid.height;
  require_memory(56.0 * area, "the picture");
  DepthBuffer opaque(solid.width, solid.height, zoom);
  DepthBuffer glass(solid.width, solid.height, zoom);
  for (std::size_t layer = 0; layer < scene.layers.size(); ++layer) {
    const bool is_glass = scene.is_boundary(layer) || (scene.layers.size() == 2 && layer == 1);
    if (!scene.is_outside(layer)) add_layer(is_glass ? glass : opaque, scene, layer, in_pixels);
  }
  opaque.smooth();
  glass.smooth();
  solid.pixels.resize(area);
  LayerBits fills(area);
  for (std::size_t i = 0; i < area; ++i) {
    if (opaque[i].exists()) {
      solid.pixels[i] = lit(scene, opaque[i]);
      fills[i] |= 1U << opaque[i].layer;
    }
    if (glass[i].nearness > opaque[i].nearness) {
      const Colour colour = lit(scene, glass[i]);
      solid.pixels[i] = solid.pixels[i].value_or(colour).mixed(colour, kGlassShare);
      fills[i] |= 1U << glass[i].layer;
    }
  }
  solid.rings = find_rings(scene, fills, solid.width, zoom);
  return solid;
}

}  // namespace pav
