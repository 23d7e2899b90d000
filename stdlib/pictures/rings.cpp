// Which specks are worth pointing out.
#include "stdlib/pictures/raster.hpp"

namespace pav {
namespace {

constexpr std::size_t kMostRings = 2000;
constexpr std::size_t kFewSpecks = 20;
constexpr double kNear = 1.5 * kRingRadius;
constexpr double kCrumbsLieWithin = 60;

// The patches of a layer, which are its connected sets of pixels.
struct Patches {
  std::vector<Point> specks;  // the centres of the small ones
  bool has_large = false;
};

class SpeckFinder {
 public:
  SpeckFinder(const LayerBits& fills, int width, double zoom)
      : width_(width),
        height_(static_cast<int>(fills.size() / width)),
        zoom_(zoom),
        unseen_(fills),
        large_(fills) {}

  Patches find_patches(std::uint32_t bit) {
    Patches patches;
    for (std::size_t i = 0; i < unseen_.size() && patches.specks.size() <= kMostRings; ++i) {
      if ((unseen_[i] & bit) == 0) continue;
      const Rectangle bounds = flood(i, bit);
      if (std::max(bounds.width(), bounds.height()) > 4 * zoom_) {
        patches.has_large = true;
        continue;
      }
      patches.specks.push_back(
          {(bounds.left + bounds.right) / 2, (bounds.top + bounds.bottom) / 2});
      for_each_pixel(bounds, [&](std::size_t pixel) { large_[pixel] &= ~bit; });
    }
    return patches;
  }

  // The layers that have a large patch within `distance` units, and those that have its edge.
  std::pair<std::uint32_t, std::uint32_t> surroundings(Point point, double distance) const {
    const double reach = distance * zoom_;
    std::uint32_t somewhere = 0;
    std::uint32_t everywhere = ~0U;
    for_each_pixel({point.x - reach, point.y - reach, point.x + reach, point.y + reach},
                   [&](std::size_t pixel) {
                     somewhere |= large_[pixel];
                     everywhere &= large_[pixel];
                   });
    return {somewhere, somewhere & ~everywhere};
  }

  bool is_crowded(Point point, const std::vector<Point>& specks) const {
    return std::ranges::count_if(specks, [&](Point other) {
             return std::max(std::abs(other.x - point.x), std::abs(other.y - point.y)) <
                    kNear * zoom_;
           }) > 2;
  }

 private:
  template <class Visit>
  void for_each_pixel(const Rectangle& area, Visit visit) const {
    const int right = std::min(static_cast<int>(area.right), width_);
    const int bottom = std::min(static_cast<int>(area.bottom), height_);
    for (int y = std::max(static_cast<int>(area.top), 0); y < bottom; ++y) {
      for (int x = std::max(static_cast<int>(area.left), 0); x < right; ++x) visit(y * width_ + x);
    }
  }

  // Marks the patch as seen, and gives its bounds.
  Rectangle flood(std::size_t seed, std::uint32_t bit) {
    Rectangle bounds{kInfinity, kInfinity, 0, 0};
    unseen_[seed] &= ~bit;
    for (std::vector<std::uint32_t> pending(1, seed); !pending.empty();) {
      const std::uint32_t row = pending.back() / width_;
      const double x = pending.back() % width_;
      const double y = row;
      pending.pop_back();
      bounds = {std::min(bounds.left, x), std::min(bounds.top, y), std::max(bounds.right, x + 1),
                std::max(bounds.bottom, y + 1)};
      for_each_pixel({x - 1, y - 1, x + 2, y + 2}, [&](std::size_t neighbour) {
        if ((unseen_[neighbour] & bit) == 0) return;
        unseen_[neighbour] &= ~bit;
        pending.push_back(neighbour);
      });
    }
    return bounds;
  }

  int width_;
  int height_;
  double zoom_;
  LayerBits unseen_;
  LayerBits large_;
};

}  // namespace

// A speck gets a ring if it stands alone. It is likely a crumb if it lies by the bulk of its layer,
// or on the edge of another, unless its layer is just a few specks, as minimisers are. A cloud of
// specks gets none.
std::vector<Ring> find_rings(const Scene& scene, const LayerBits& fills, int width, double zoom) {
  SpeckFinder finder(fills, width, zoom);
  std::vector<Patches> patches(scene.layers.size());
  for (const std::size_t layer : scene.order) patches[layer] = finder.find_patches(1U << layer);
  const std::uint32_t outside = scene.is_paving ? 1 : 0;
  std::vector<Ring> rings;
  for (const std::size_t layer : scene.order) {
    const auto& [specks, has_large] = patches[layer];
    const bool are_few = specks.size() <= kFewSpecks;
    if (specks.size() > kMostRings || (has_large && !are_few)) continue;
    const bool is_of_paving = scene.is_paving || scene.is_boundary(layer);
    const bool may_lie_on_edges = are_few && !has_large && !is_of_paving;
    for (const Point speck : specks) {
      if (has_large && (finder.surroundings(speck, kCrumbsLieWithin).first >> layer & 1) != 0)
        continue;
      if (!may_lie_on_edges && (finder.surroundings(speck, kNear).second & ~outside) != 0) continue;
      if (!are_few && finder.is_crowded(speck, specks)) continue;
      rings.push_back({speck, layer});
    }
  }
  return rings;
}

}  // namespace pav
