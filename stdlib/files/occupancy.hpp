// Occupancy grids as subpavings.
#pragma once

#include <string>
#include <vector>

#include "stdlib/files/bitmap.hpp"
#include "stdlib/files/ros_map.hpp"
#include "stdlib/subpaving/subpaving.hpp"

namespace pav {

// Where the edge of a cell is no double, `free` is rounded inward, and `occupied` and the union of
// `occupied` and `unknown` outward. No two boxes overlap, and there is no gap between them.
struct Occupancy {
  Subpaving occupied;
  Subpaving free;
  Subpaving unknown;
  std::vector<std::string> warnings;
};

// The ranges that an image spans. Its top row has the greatest value of the second axis.
struct Placing {
  const Axes* axes;
  std::array<Number, 2> ranges;
};

// The axes must be two, and real.
Occupancy occupancy_of(const Bitmap& bitmap, const Placing& placing, const Thresholds& thresholds);

// Both throw an `Error` that names the file.
Occupancy read_occupancy(const std::string& image_path, const Placing& placing);
Occupancy read_ros_occupancy(const std::string& yaml_path, const Axes* axes);

}  // namespace pav
