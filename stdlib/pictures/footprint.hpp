// Boxes and parallelepipeds as shapes on the page, where y runs downward.
#pragma once

#include <vector>

#include "stdlib/pictures/scene.hpp"

namespace pav {

struct Point {
  double x = 0;
  double y = 0;
};

struct Rectangle {
  double left = 0;
  double top = 0;
  double right = 0;
  double bottom = 0;

  double width() const { return right - left; }
  double height() const { return bottom - top; }
};

// Area over half the perimeter: about the width of a thin polygon.
double thickness(const std::vector<Point>& corners);

// Lays the first two axes of `view` over a page area whose top left corner is the origin.
struct Viewport {
  Extent view;
  double width = 0;
  double height = 0;

  double x(double value) const { return fraction(value, view[0]) * width; }
  double y(double value) const { return (1 - fraction(value, view[1])) * height; }

  // The part of `hull` in view, widened where needed to `least` each way.
  Rectangle rectangle(const Extent& hull, double least) const {
    const auto fit = [&](double from, double to, double end) {
      from = std::clamp(from, 0.0, end);
      to = std::clamp(to, 0.0, end);
      if (to - from >= least) return std::pair(from, to);
      from = std::max(0.0, std::min((from + to - least) / 2, end - least));
      return std::pair(from, from + least);
    };
    const auto [left, right] = fit(x(hull[0].lo), x(hull[0].hi), width);
    const auto [top, bottom] = fit(y(hull[1].hi), y(hull[1].lo), height);
    return {left, top, right, bottom};
  }

  // The convex part of `shadow` in view, or nothing if its corners overflow.
  std::optional<std::vector<Point>> polygon(const Zonotope& shadow) const;

  // Calls `on_rectangle(Rectangle)` or `on_polygon(const std::vector<Point>&)` for each shape.
  template <class OnRectangle, class OnPolygon>
  void trace(const Layer& layer, double least, OnRectangle&& on_rectangle,
             OnPolygon&& on_polygon) const {
    layer.for_each([&](const Extent& hull, const Zonotope* shadow) {
      if (!hull[0].meets(view[0]) || !hull[1].meets(view[1])) return;
      const Rectangle bounds = rectangle(hull, least);
      if (shadow != nullptr && std::max(bounds.width(), bounds.height()) > 1.5 * least) {
        if (const auto corners = polygon(*shadow)) {
          if (!corners->empty()) on_polygon(*corners);
          return;
        }
      }
      on_rectangle(bounds);
    });
  }
};

}  // namespace pav
