// The baseline for set inversion. Usage: ibex_pave MODEL.bch EPS
#if __has_include(<ibex.h>)
#include <cstdlib>

#include "paver.hpp"

int main(int argc, char** argv) {
  if (argc != 3) return std::fputs("usage: ibex_pave MODEL.bch EPS\n", stderr), 2;
  ibex::System system(argv[1], 0);  // no rewriting: the formulas run as typed
  ibex::SepFwdBwd separator(system);
  pave(separator.ctc_out, separator.ctc_in, system.box, std::atof(argv[2]));
}
#endif
