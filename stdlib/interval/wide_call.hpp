// Calls SLEEF with wide vectors in registers, where it expects them. Clang passes them on the stack
// unless the command line enables their instruction set, whatever a function's own target, so each
// width has a file that is compiled with its own flag. The result replaces x.
#pragma once

#if defined(__x86_64__)
#include <immintrin.h>

namespace pav {

void call_wide(__m256d (*function)(__m256d), __m256d& x);
void call_wide(__m256d (*function)(__m256d, __m256d), __m256d& x, const __m256d& y);
void call_wide(__m512d (*function)(__m512d), __m512d& x);
void call_wide(__m512d (*function)(__m512d, __m512d), __m512d& x, const __m512d& y);

}  // namespace pav
#endif
