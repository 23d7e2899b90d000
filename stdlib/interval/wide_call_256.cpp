#include "stdlib/interval/wide_call.hpp"

#if defined(__x86_64__)
namespace pav {

void call_wide(__m256d (*function)(__m256d), __m256d& x) { x = function(x); }

void call_wide(__m256d (*function)(__m256d, __m256d), __m256d& x, const __m256d& y) {
  x = function(x, y);
}

}  // namespace pav
#endif
