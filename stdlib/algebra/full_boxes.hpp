// Set algebra on boxes that are not flat.
#pragma once

#include "stdlib/algebra/overlay.hpp"

namespace pav::algebra {

// These ignore flat boxes and give none. The results have disjoint interiors, and are merged.
BoxList full_difference(const BoxList& a, const BoxList& b);
BoxList full_intersection(const BoxList& a, const BoxList& b, Contacts& in_a, Contacts& in_b);

// `full_difference` in more pieces, which are handed over as soon as there are `batch` of them.
// Stops, and returns false, when `take` does.
bool stream_difference(const BoxList& a, const BoxList& b, std::size_t batch,
                       const TakePieces& take);

}  // namespace pav::algebra
