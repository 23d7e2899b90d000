// Flat boxes. Those in one plane are full boxes of that plane, and are overlaid there.
#pragma once

#include "stdlib/algebra/box_list.hpp"

namespace pav::algebra {

// Adds to `result` the closure of what `flats` has outside both `result` and `removed`.
void add_flats(BoxList& result, const BoxList& flats, const BoxList& removed);

}  // namespace pav::algebra
