// The page around the boxes: title, frame, ticks, names and legend. SVG and PNG share it.
#pragma once

#include "stdlib/pictures/footprint.hpp"

namespace pav {

// Centred on `anchor` along its baseline.
struct Caption {
  Point anchor;
  std::string text;
  double size = 0;
  bool runs_upward = false;
};

struct Bar {
  Rectangle area;
  Colour colour;
};

// Lengths are in units of the page.
struct Figure {
  double width = 0;
  double height = 0;
  double zoom = 1;  // the pixels in a unit, more than 1 on a large page
  Point origin;     // of the viewport
  Viewport viewport;
  std::vector<Caption> captions;
  std::vector<Bar> bars;

  // The viewport in whole pixels, at `pixels` to a unit.
  Viewport in_pixels(double pixels) const {
    return {viewport.view, std::round(viewport.width * pixels),
            std::round(viewport.height * pixels)};
  }
};

Figure lay_out(const Scene& scene);

}  // namespace pav
