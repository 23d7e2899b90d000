// Set algebra on boxes that are not flat, by cutting space until each cell is simple.
#pragma once

#include <functional>

#include "stdlib/algebra/box_list.hpp"

namespace pav::algebra {

enum class Keep { Inside, Outside };

// The closure of the interior of the part of `a` that is inside, or outside, `b`, in boxes with
// disjoint interiors. Flat boxes count for nothing. Neighbours are merged.
BoxList overlay(const BoxList& a, Keep keep, const BoxList& b);

// The same set in more pieces, handed over at least `batch` at a time and never stored.
// Stops, and returns false, as soon as `take` does.
bool stream_overlay(const BoxList& a, Keep keep, const BoxList& b, std::size_t batch,
                    const std::function<bool(const BoxList&)>& take);

}  // namespace pav::algebra
