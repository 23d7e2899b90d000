#include "stdlib/pictures/scene.hpp"

#include <fmt/core.h>

#include <numeric>

#include "stdlib/base/error.hpp"
#include "stdlib/subpaving/parallelepiped.hpp"

namespace pav {
namespace {

// A decimal such as 0.1 is enclosed by two neighbouring doubles.
bool is_one_value(Interval side) { return side.is_bounded() && side.hi <= next_up(side.lo); }

// The first part with boxes decides, or else the first with axes.
const Axes& leading_axes(std::span<const Subpaving> parts) {
  const Axes* axes = Axes::none();
  for (const Subpaving& part : parts) {
    if (!part.empty()) return *part.axes();
    if (axes == Axes::none()) axes = part.axes();
  }
  return *axes;
}

std::vector<Variable> choose_axes(const Axes& leading, const PlotOptions& options,
                                  std::size_t most) {
  if (options.axes.size() > most) {
    throw Error(
        fmt::format("\"axes\" lists {} variables, but .svg and .png show at most 2 and "
                    ".html at most 3",
                    options.axes.size()));
  }
  if (!options.axes.empty()) return Axes::of(options.axes)->variables();
  // An axis that the view fixes at one value is a cut, and there is nothing to see along it.
  std::vector<Variable> axes;
  for (const Variable variable : leading.variables()) {
    const std::size_t side = options.view ? options.view->axes->find(variable) : Axes::kAbsent;
    const bool is_cut = side != Axes::kAbsent && is_one_value(options.view->sides[side]);
    if (!is_cut && axes.size() < most) axes.push_back(variable);
  }
  if (axes.empty() && leading.dimension() > 0) axes.push_back(leading.variables()[0]);
  return axes;
}

Subpaving meeting(const Subpaving& part, const Box& view) {
  std::vector<std::size_t> columns;
  for (const Variable variable : view.axes->variables()) {
    columns.push_back(part.axes()->position_of(variable));
  }
  SubpavingBuilder builder(part.axes());
  part.for_each([&](std::span<const Interval> sides) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      if (!sides[columns[i]].meets(view.sides[i])) return;
    }
    builder.add(sides);
  });
  return std::move(builder).finish();
}

std::vector<Layer> styled_layers(std::size_t parts, const PlotOptions& options) {
  const auto mismatch = [&](std::string_view option, std::size_t count) {
    return Error(fmt::format("\"{}\" lists {}, but needs one for each of the {} parts", option,
                             count, parts));
  };
  std::vector<Colour> colours(kPalette.begin(), kPalette.end());
  if (parts == 3) colours.insert(colours.begin(), kOutsideColour);
  if (!options.colors.empty()) {
    if (options.colors.size() > kMostLayers) {
      throw Error(fmt::format("\"colors\" lists more than the limit of {}", kMostLayers));
    }
    if (options.colors.size() != parts && parts <= kPalette.size()) {
      throw mismatch("colors", options.colors.size());
    }
    colours.resize(options.colors.size());
    std::ranges::transform(options.colors, colours.begin(), Colour::parse);
  }
  if (!options.labels.empty() && options.labels.size() != parts) {
    throw mismatch("labels", options.labels.size());
  }
  if (options.labels.size() > colours.size()) {
    throw Error(fmt::format("{} labels need as many \"colors\"", parts));
  }
  constexpr std::array kPavingLabels{"outside", "inside", "boundary"};
  std::vector<Layer> layers(std::min(parts, colours.size()));
  for (std::size_t i = 0; i < layers.size(); ++i) {
    layers[i].colour = colours[i];
    if (!options.labels.empty()) {
      layers[i].label = options.labels[i];
    } else if (parts > 1 && parts == layers.size()) {
      layers[i].label = parts == 3 ? kPavingLabels[i] : fmt::format("part {}", i + 1);
    }
  }
  return layers;
}

struct Spread {
  Interval all = Interval::empty();
  Interval moderate = Interval::empty();
  double largest_radius = 0;

  // Bisecting a half line leaves bounds near the largest double, which are no guide to scale.
  void add(Interval side) {
    all = hull(all, side);
    largest_radius = std::max(largest_radius, radius(side));
    for (const double bound : {side.lo, side.hi}) {
      if (std::abs(bound) < 1e150) moderate = hull(moderate, Interval::point(bound));
    }
  }
};

// Too narrow a range has too few doubles in it to draw.
Interval with_room(Interval range, double least_share) {
  if (range.is_empty()) return {-1, 1};
  if (radius(range) > std::max(least_share * range.magnitude(), 1e-300)) return range;
  const double margin = range.magnitude() > 1e-300 ? std::max(1.0, range.magnitude() / 10) : 1;
  return intersect({range.lo - margin, range.hi + margin}, {-kLargest, kLargest});
}

// Whether all the boxes enclose one value, as roots may. Magnified, they would look like lines.
bool is_one_speck(const Spread& spread) {
  const Interval all = spread.all;
  const bool is_narrow = radius(all) < (all.contains(0.0) ? 1e-7 : 1e-4 * all.magnitude());
  return is_narrow && 8 * spread.largest_radius >= radius(all);
}

// An unbounded axis shows the finite bounds of what is not outside, with a margin into which the
// unbounded boxes run.
Interval automatic_range(const Spread& of_set, const Spread& of_outside, bool is_paving) {
  constexpr double kPointLike = 1e-12;
  const Interval all = hull(of_set.all, of_outside.all);
  if (!is_paving && is_one_speck(of_set)) return with_room(Interval::point(all.mid()), kPointLike);
  if (all.is_bounded()) return widened(with_room(all, kPointLike), is_paving ? 0 : 0.04);
  const Interval finite = of_set.moderate.is_empty() ? of_outside.moderate : of_set.moderate;
  return widened(with_room(finite, kPointLike), 0.25);
}

Interval chosen_range(Interval wanted, Interval automatic) {
  const double width = 2 * radius(automatic);
  if (std::isinf(wanted.lo))
    wanted.lo = automatic.lo < wanted.hi ? automatic.lo : wanted.hi - width;
  if (std::isinf(wanted.hi))
    wanted.hi = automatic.hi > wanted.lo ? automatic.hi : wanted.lo + width;
  return with_room(intersect(wanted, {-kLargest, kLargest}), 1e-15);
}

Extent choose_view(const Scene& scene, const std::optional<Box>& wanted) {
  std::array<std::array<Spread, 2>, 3> spreads;
  for (std::size_t layer = 0; layer < scene.layers.size(); ++layer) {
    const std::size_t kind = scene.is_outside(layer) ? 1 : 0;
    scene.layers[layer].for_each([&](const Extent& hull, const Zonotope*) {
      for (std::size_t i = 0; i < scene.axes.size(); ++i) spreads[i][kind].add(hull[i]);
    });
  }
  Extent view{{{0, 1}, {0, 1}, {0, 1}}};
  for (std::size_t i = 0; i < scene.axes.size(); ++i) {
    view[i] = automatic_range(spreads[i][0], spreads[i][1], scene.is_paving);
    const std::size_t side = wanted ? wanted->axes->find(scene.axes[i]) : Axes::kAbsent;
    if (side != Axes::kAbsent) view[i] = chosen_range(wanted->sides[side], view[i]);
  }
  return view;
}

std::string make_caption(const Scene& scene, const std::optional<Box>& view) {
  if (!scene.is_projection) return "";
  std::string caption = "projection on " + describe(scene.axes);
  const char* joint = " of the boxes that meet ";
  for (std::size_t i = 0; view && i < view->axes->dimension(); ++i) {
    const Variable variable = view->axes->variables()[i];
    if (std::ranges::count(scene.axes, variable) > 0) continue;
    const auto [lo, hi] = view->sides[i];
    caption += joint + variable.name();
    caption += is_one_value({lo, hi}) ? fmt::format(" = {:.12g}", lo)
                                      : fmt::format(" in [{:.12g}, {:.12g}]", lo, hi);
    joint = ", ";
  }
  return caption;
}

bool has_like_ranges(const Scene& scene) {
  const auto shown = std::span(scene.view).first(scene.axes.size());
  const auto [narrowest, widest] = std::ranges::minmax(shown, {}, radius);
  return radius(widest) <= 2 * radius(narrowest);
}

void check_size(const std::array<double, 2>& size) {
  constexpr int kLeast = 150;
  constexpr int kMost = 8000;
  for (const double length : size) {
    if (length >= kLeast && length <= kMost && length == std::floor(length)) continue;
    throw Error(fmt::format("\"size\" takes whole numbers of pixels from {} to {}, not {}", kLeast,
                            kMost, length));
  }
}

}  // namespace

bool ShownPart::project(const Block& block, std::size_t lane, Zonotope& shadow) const {
  const Box row = block.box(lane);
  const ConstParallelepiped shape(row.sides, row.axes->dimension());
  if (shape.across().lo == 0 || columns.size() < 2) return false;
  shadow.centre = {};
  shadow.generators.assign(shape.dimension(), {});
  double reach = 0;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    shadow.centre[i] = shape.centre()[columns[i]].lo;
    for (std::size_t j = 0; j < shape.dimension(); ++j) {
      const Interval coordinate = shape.coordinates()[j];
      const double slope = shape.basis(columns[i], j).lo;
      shadow.centre[i] += slope * (coordinate.lo / 2 + coordinate.hi / 2);
      shadow.generators[j][i] = slope * radius(coordinate);
      reach += std::abs(shadow.generators[j][i]);
    }
    reach += std::abs(shadow.centre[i]);
  }
  return std::isfinite(reach);
}

std::size_t Layer::size() const {
  std::size_t count = 0;
  for (const ShownPart& part : parts) count += part.boxes.size();
  return count;
}

std::size_t Scene::box_count() const {
  std::size_t count = 0;
  for (const Layer& layer : layers) count += layer.size();
  return count;
}

Scene make_scene(std::span<const Subpaving> parts, const PlotOptions& options,
                 std::size_t most_axes) {
  if (options.size) check_size(*options.size);
  Scene scene;
  scene.title = options.title;
  scene.size = options.size;
  scene.is_paving = parts.size() == 3;
  scene.axes = choose_axes(leading_axes(parts), options, most_axes);
  scene.layers = styled_layers(parts.size(), options);
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (parts[i].empty()) continue;
    ShownPart shown{options.view ? meeting(parts[i], *options.view) : parts[i], {}};
    for (const Variable axis : scene.axes)
      shown.columns.push_back(parts[i].axes()->position_of(axis));
    scene.is_projection |= parts[i].axes()->dimension() > scene.axes.size();
    scene.layers[i % scene.layers.size()].parts.push_back(std::move(shown));
  }

  // A point of a projection is inside if any box over it is, and outside only if all of them are.
  scene.order.resize(scene.layers.size());
  std::iota(scene.order.begin(), scene.order.end(), 0);
  if (scene.is_projection && (parts.size() == 2 || scene.is_paving)) {
    std::swap(scene.order[parts.size() - 2], scene.order[parts.size() - 1]);
  }
  scene.view = choose_view(scene, options.view);
  scene.caption = make_caption(scene, options.view);
  scene.equal = scene.axes.size() >= 2 && options.equal.value_or(has_like_ranges(scene));
  return scene;
}

}  // namespace pav
