// Following boxes one step forward.
#pragma once

#include "stdlib/dynamics/cell_tree.hpp"
#include "stdlib/dynamics/system.hpp"

namespace pav::dynamics {

struct Followed {
  Subpaving added;  // the cells that became targets
  Subpaving wide;   // the boxes that are left to cut, and to follow again
};

// Makes targets of the cells that hold the images of `boxes` under all inputs. A box that is `eps`
// wide or more is left alone, unless a stop was requested or its image is covered already. Throws
// an `Error` if a box is unbounded. A step in discrete time has no `Stretch::Way`.
Followed follow(const System& system, CellTree& cells, const Subpaving& boxes, const Precision& eps,
                Stretch stretch);

}  // namespace pav::dynamics
