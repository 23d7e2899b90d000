// The rounding mode. Threads round to nearest, except inside the scope of a `RoundUpward`.
#pragma once

#if defined(__x86_64__)
#include <xmmintrin.h>
#else
#include <cfenv>
#endif

namespace pav {

// Compilers do not see that arithmetic depends on the mode, and may move it across a change. So
// what is computed in the scope must read its operands from memory, and leave its results there,
// inside the scope; or else pass both through `pinned`.
template <bool kUpward>
class RoundingScope {
 public:
  RoundingScope() : saved_(current()) {
    if (saved_ != kWanted) set(kWanted);
    asm volatile("" ::: "memory");
  }
  ~RoundingScope() {
    asm volatile("" ::: "memory");
    if (saved_ != kWanted) set(saved_);
  }
  RoundingScope(const RoundingScope&) = delete;
  RoundingScope& operator=(const RoundingScope&) = delete;

 private:
#if defined(__x86_64__)
  static constexpr unsigned kWanted = kUpward ? _MM_ROUND_UP : _MM_ROUND_NEAREST;
  static unsigned current() { return _mm_getcsr() & _MM_ROUND_MASK; }
  static void set(unsigned mode) { _mm_setcsr(_MM_MASK_MASK | _MM_EXCEPT_MASK | mode); }
#else
  static constexpr unsigned kWanted = kUpward ? FE_UPWARD : FE_TONEAREST;
  static unsigned current() { return std::fegetround(); }
  static void set(unsigned mode) { std::fesetround(mode); }
#endif
  unsigned saved_;
};

using RoundUpward = RoundingScope<true>;
using RoundToNearest = RoundingScope<false>;

// `x`, which the compiler must have at this very point and can assume nothing about afterwards.
inline double pinned(double x) {
#if defined(__x86_64__)
  asm volatile("" : "+x"(x) : : "memory");
#else
  asm volatile("" : "+m"(x) : : "memory");
#endif
  return x;
}

}  // namespace pav
