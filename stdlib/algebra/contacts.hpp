#pragma once

#include "stdlib/algebra/box_list.hpp"

namespace pav::algebra {

// Drops boxes from both lists, but keeps any two that meet in a flat box.
void keep_possible_contacts(BoxList& a, BoxList& b);

}  // namespace pav::algebra
