// Parallelepipeds. In a signature, one is a BOX and a list of them a SUBP.
#include "interpreter/builtins/builtin.hpp"
#include "stdlib/manifold/operators.hpp"

namespace pav {

void add_manifolds(Builtins& builtins) {
  builtins.box_operator("parallelepiped", "BOX -> BOX", as_parallelepiped());
  builtins.box_operator("clip", "BOX -> BOX", clipping());
  builtins.box_operator("crossed", "BOX -> (SUBP, SUBP)", sorting_by_proof());
  builtins.function("reshape", "CONSTRAINT -> BOX -> (SUBP, SUBP)", 1,
                    [](Arguments a) { return function_of(reshaping(as_constraint(a[0]))); });
  builtins.function("cross", "CONSTRAINT -> BOX -> BOX", 1,
                    [](Arguments a) { return function_of(crossing(as_constraint(a[0]))); });
}

}  // namespace pav
