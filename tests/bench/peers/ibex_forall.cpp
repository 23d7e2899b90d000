// The baseline for "for all t, f >= 0", where t is the model's last variable and f its only
// constraint. Usage: ibex_forall MODEL.bch EPS T_PRECISION
#if __has_include(<ibex.h>)
#include <cstdlib>

#include "paver.hpp"

int main(int argc, char** argv) {
  if (argc != 4) return std::fputs("usage: ibex_forall MODEL.bch EPS T_PRECISION\n", stderr), 2;
  ibex::System system(argv[1], 0);
  const int last = system.nb_var - 1;
  const ibex::BitSet free = ibex::BitSet::all(last);
  const ibex::IntervalVector range(1, system.box[last]);
  ibex::CtcFwdBwd holds(system.ctrs[0].f, ibex::GEQ), fails(system.ctrs[0].f, ibex::LT);
  ibex::CtcForAll outer(holds, free, range, std::atof(argv[3]));
  ibex::CtcExist inner(fails, free, range, std::atof(argv[3]));
  pave(outer, inner, system.box.subvector(0, last - 1), std::atof(argv[2]));
}
#endif
