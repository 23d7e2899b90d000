// Asks an index about a block of boxes. Neighbouring lanes are near each other, so one search of
// the tree finds the few boxes that matter to a whole run of them.
#pragma once

#include "stdlib/algebra/box_index.hpp"

namespace pav {

enum class Keep { Inside, Outside };

// `hull_inside` or `hull_outside` for each active lane, on the index's axes, which the block must
// have. Lanes with nothing left are taken out of `active`. A lane changes only once its own search
// has ended, so an exception leaves a true result.
void narrow_block(const BoxIndex& index, Keep keep, const Block& boxes, LaneMask& active);

}  // namespace pav
