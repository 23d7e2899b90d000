#pragma once

#include <mpfr.h>

namespace pav {

// Owns an MPFR number.
class BigFloat {
 public:
  static constexpr mpfr_prec_t kDoubleBits = 53;

  explicit BigFloat(double x = 0, mpfr_prec_t bits = kDoubleBits) {
    mpfr_init2(value_, bits);
    mpfr_set_d(value_, x, MPFR_RNDN);
  }
  ~BigFloat() { mpfr_clear(value_); }
  BigFloat(const BigFloat&) = delete;
  BigFloat& operator=(const BigFloat&) = delete;

  mpfr_ptr get() { return value_; }
  double to_double(mpfr_rnd_t direction) const { return mpfr_get_d(value_, direction); }

 private:
  mpfr_t value_;
};

}  // namespace pav
