// Subpavings as sets of points.
#include "interpreter/builtins/builtin.hpp"
#include "interpreter/runtime/parallel.hpp"
#include "stdlib/algebra/algebra.hpp"
#include "stdlib/algebra/pixels.hpp"
#include "stdlib/algebra/tasks.hpp"

namespace pav {

void add_set_algebra(Builtins& builtins) {
  algebra::task_runner = run_tasks;
  builtins.function("normalize", "SUBP -> SUBP", 1, [](Arguments a) {
    const Subpaving set = as_subpaving(a[0]);
    return with_fringe_of(set, normalize(set));
  });
  builtins.function("complement", "SUBP -> SUBP", 1,
                    [](Arguments a) { return complement(as_subpaving(a[0])); });
  builtins.function("volume", "SUBP -> NUM", 1, [](Arguments a) {
    return Number::within(volume(as_subpaving(a[0]))).measured();
  });
  builtins.function("subset", "(SUBP, SUBP) -> BOOL", 1, [](Arguments a) {
    const std::vector<Value>& pair = as_tuple(a[0], 2);
    return is_subset(as_subpaving(pair[0]), as_subpaving(pair[1]));
  });
  builtins.function("components", "SUBP -> ANY", 1, [](Arguments a) {
    const Subpaving set = as_subpaving(a[0]);
    std::vector<Subpaving> parts = components(set);
    for (Subpaving& part : parts) part.add_fringe(set.fringe());
    return tuple_of({std::make_move_iterator(parts.begin()), std::make_move_iterator(parts.end())});
  });
  builtins.function("partition", "SUBP -> (SUBP, SUBP) -> (SUBP, SUBP, SUBP)", 2, [](Arguments a) {
    const std::vector<Value>& pair = as_tuple(a[1], 2);
    const Subpaving domain = as_subpaving(a[0]);
    const auto [outside, inside, boundary] =
        partition(domain, as_subpaving(pair[0]), as_subpaving(pair[1]));
    return tuple_of({with_fringe_of(domain, outside), with_fringe_of(domain, inside),
                     with_fringe_of(domain, boundary)});
  });
  builtins.function("pixelate", "NUM -> SUBP -> (SUBP, SUBP)", 2, [](Arguments a) {
    const auto [clear, met] = pixelate(as_subpaving(a[1]), as_count(a[0], 1));
    return tuple_of({clear, met});
  });
  builtins.function("touching", "SUBP -> SUBP -> SUBP", 2, [](Arguments a) {
    const Subpaving set = as_subpaving(a[1]);
    return with_fringe_of(set, touching(set, as_subpaving(a[0])));
  });
}

}  // namespace pav
