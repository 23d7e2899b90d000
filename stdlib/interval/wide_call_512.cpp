#include "stdlib/interval/wide_call.hpp"

#if defined(__x86_64__)
namespace pav {

void call_wide(__m512d (*function)(__m512d), __m512d& x) { x = function(x); }

void call_wide(__m512d (*function)(__m512d, __m512d), __m512d& x, const __m512d& y) {
  x = function(x, y);
}

}  // namespace pav
#endif
