// The .yaml file that places a ROS map's image.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "stdlib/interval/number.hpp"

namespace pav {

// How a pixel gives a cell. Its darkness runs from 0 to 1; the defaults are those of ROS's saver.
struct Thresholds {
  Number occupied_above = *Number::parse("0.65");
  Number free_below = *Number::parse("0.196");
  bool is_negated = false;  // white is occupied
  bool is_raw = false;      // a pixel is a percentage, and unknown if it is over 100
};

struct RosMap {
  std::string image;
  Number resolution;
  std::array<Number, 2> origin;  // the lower left corner
  Thresholds thresholds;
};

// Takes any bytes at all, and throws an `Error` that gives the line and the cause.
RosMap parse_ros_map(std::string_view bytes);

}  // namespace pav
