#include "stdlib/pictures/overlay.hpp"

#include <fmt/core.h>

#include "stdlib/base/error.hpp"

namespace pav {
namespace {

// Unlike the first colours of the boxes.
constexpr std::array kMarkColours{Colour::of(0xd7191c), Colour::of(0), kPalette[2], kPalette[3],
                                  kPalette[4]};

// Along an axis that the picture lacks, a point lies in the middle of [0, 1].
Vector3 on_axes_shown(const Marks::Place& place, const Axes& of_boxes,
                      std::span<const Variable> shown) {
  const bool is_whole = place.size() == of_boxes.dimension();
  if (!is_whole && place.size() != shown.size()) {
    const std::size_t all = of_boxes.dimension();
    throw Error(fmt::format(
        "a point has {} {}, but needs {}{}", place.size(),
        place.size() == 1 ? "coordinate" : "coordinates", shown.size(),
        all > shown.size() ? fmt::format(" for the axes shown, or {} for all", all) : ""));
  }
  Vector3 point{0.5, 0.5, 0.5};
  for (std::size_t i = 0; i < shown.size(); ++i) {
    point[i] = place[is_whole ? of_boxes.position_of(shown[i]) : i];
  }
  return point;
}

// The shares of the way from `from` to `to` that lie in the unit cube.
Interval shares_in_view(const Vector3& from, const Vector3& to) {
  Interval shares{0, 1};
  for (std::size_t i = 0; i < from.size(); ++i) {
    const double step = to[i] - from[i];
    if (!std::isfinite(step) || (step == 0 && (from[i] < 0 || from[i] > 1))) {
      return Interval::empty();
    }
    if (step == 0) continue;
    const double at_start = -from[i] / step;
    const double at_end = (1 - from[i]) / step;
    shares = intersect(shares, {std::min(at_start, at_end), std::max(at_start, at_end)});
  }
  return shares;
}

Vector3 point_between(const Vector3& from, const Vector3& to, double share) {
  Vector3 point;
  for (std::size_t i = 0; i < point.size(); ++i) {
    point[i] = std::clamp(std::lerp(from[i], to[i], share), 0.0, 1.0);
  }
  return point;
}

}  // namespace

std::vector<Overlay> overlays_of(std::span<const Marks> marks, const Axes& of_boxes,
                                 std::span<const Variable> shown) {
  std::vector<Overlay> overlays;
  std::size_t coloured = 0;
  for (const Marks& given : marks) {
    Overlay& overlay = overlays.emplace_back();
    overlay.kind = given.kind;
    if (given.kind == Marks::Kind::Text) {
      overlay.texts = given.texts;
      overlay.colour = given.colour.value_or(kInk);
    } else {
      if (!given.texts.empty()) overlay.label = given.texts[0];
      overlay.colour = given.colour.value_or(kMarkColours[coloured++ % kMarkColours.size()]);
    }
    for (const std::vector<Marks::Place>& path : given.paths) {
      std::vector<Vector3>& points = overlay.paths.emplace_back();
      for (const Marks::Place& place : path)
        points.push_back(on_axes_shown(place, of_boxes, shown));
    }
  }
  return overlays;
}

std::vector<Variable> nameless_axes(std::span<const Marks> marks, std::size_t most) {
  for (const Marks& given : marks) {
    for (const std::vector<Marks::Place>& path : given.paths) {
      if (path.empty()) continue;
      return std::vector(std::min(most, path[0].size()), Variable::named(""));
    }
  }
  return {};
}

Interval marked_range(std::span<const Overlay> overlays, std::size_t axis) {
  Interval range = Interval::empty();
  for (const Overlay& overlay : overlays) {
    for (const std::vector<Vector3>& path : overlay.paths) {
      for (const Vector3& point : path) range = hull(range, Interval::point(point[axis]));
    }
  }
  return range;
}

std::vector<std::vector<Vector3>> pieces_in_view(std::span<const Vector3> path,
                                                 const Extent& view) {
  const auto fractions = [&](const Vector3& point) {
    return Vector3{fraction(point[0], view[0]), fraction(point[1], view[1]),
                   fraction(point[2], view[2])};
  };
  std::vector<std::vector<Vector3>> pieces;
  bool is_joined = false;
  for (std::size_t i = path.size() > 1 ? 1 : 0; i < path.size(); ++i) {
    const Vector3 from = fractions(path[i > 0 ? i - 1 : 0]);
    const Vector3 to = fractions(path[i]);
    const Interval shares = shares_in_view(from, to);
    if (!shares.is_empty()) {
      if (!is_joined) pieces.push_back({point_between(from, to, shares.lo)});
      pieces.back().push_back(point_between(from, to, shares.hi));
    }
    is_joined = shares.hi == 1;
  }
  return pieces;
}

}  // namespace pav
