// The one direction from which a picture shows three axes: from above, the front and the right.
#pragma once

#include "stdlib/pictures/scene.hpp"

namespace pav {

inline Vector3 plus(const Vector3& a, const Vector3& b, double times = 1) {
  return {a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]};
}

// Takes fractions of the view to the page: across, down, and toward the eye.
class Camera {
 public:
  Camera() = default;

  // The view just fits in `width` by `height`.
  Camera(const Scene& scene, double width, double height) {
    constexpr double kTurn = -0.6;
    constexpr double kTilt = 0.45;
    constexpr double kFlattest = 0.02;
    const double cos_turn = std::cos(kTurn), sin_turn = std::sin(kTurn);
    const double cos_tilt = std::cos(kTilt), sin_tilt = std::sin(kTilt);
    steps_ = {{{cos_turn, -sin_turn * sin_tilt, -sin_turn * cos_tilt},
               {-sin_turn, -cos_turn * sin_tilt, -cos_turn * cos_tilt},
               {0, -cos_tilt, sin_tilt}}};
    const double longest = radius(std::ranges::max(scene.view, {}, radius));
    for (std::size_t i = 0; scene.equal && i < steps_.size(); ++i) {
      steps_[i] = plus({}, steps_[i], std::max(radius(scene.view[i]) / longest, kFlattest));
    }
    *this = scaled(std::min(width / extent(0), height / extent(1)));
  }

  Camera scaled(double factor) const {
    Camera camera = *this;
    for (Vector3& step : camera.steps_) step = plus({}, step, factor);
    return camera;
  }

  // Of the view on the page, whose top left corner is the origin.
  double extent(std::size_t along) const {
    return std::abs(steps_[0][along]) + std::abs(steps_[1][along]) + std::abs(steps_[2][along]);
  }

  // Where the whole of an axis goes.
  const Vector3& step(std::size_t axis) const { return steps_[axis]; }

  Vector3 vector(const Vector3& fractions) const {
    return plus(plus(plus({}, steps_[0], fractions[0]), steps_[1], fractions[1]), steps_[2],
                fractions[2]);
  }

  Vector3 point(const Vector3& fractions) const {
    return plus({extent(0) / 2, extent(1) / 2, 0}, vector(plus(fractions, {0.5, 0.5, 0.5}, -1)));
  }

 private:
  std::array<Vector3, 3> steps_{};
};

}  // namespace pav
