// Points, lines and text over the boxes: from a script's coordinates to the part in view.
#pragma once

#include "stdlib/pictures/scene.hpp"

namespace pav {

// A point has a coordinate for each axis of the boxes, or else for each axis shown. Throws an
// `Error` if it has neither.
std::vector<Overlay> overlays_of(std::span<const Marks> marks, const Axes& of_boxes,
                                 std::span<const Variable> shown);

// For a picture of marks alone.
std::vector<Variable> nameless_axes(std::span<const Marks> marks, std::size_t most);

// Empty if there are no points.
Interval marked_range(std::span<const Overlay> overlays, std::size_t axis);

// The pieces of a polyline that are in view, in fractions of the view. A point is a polyline too.
std::vector<std::vector<Vector3>> pieces_in_view(std::span<const Vector3> path, const Extent& view);

}  // namespace pav
