// The value of an operation at a point, straight from MPFR.
#pragma once

#include "stdlib/interval/big_float.hpp"
#include "stdlib/interval/op.hpp"

namespace pav::testing {

// Sets `out` to NaN where the operation is undefined.
inline void compute_exactly(Op op, mpfr_ptr out, mpfr_ptr x, mpfr_ptr y, mpfr_rnd_t rounding) {
  if (mpfr_nan_p(x) || mpfr_nan_p(y)) return mpfr_set_nan(out);
  const int x_sign = mpfr_sgn(x), y_sign = mpfr_sgn(y);
  if (x_sign == 0) mpfr_set_zero(x, 1);
  bool is_defined = true;
  switch (op) {
    case Op::Neg: mpfr_neg(out, x, rounding); break;
    case Op::Sqr: mpfr_sqr(out, x, rounding); break;
    case Op::Sqrt: mpfr_sqrt(out, x, rounding); break;
    case Op::Exp: mpfr_exp(out, x, rounding); break;
    case Op::Log: mpfr_log(out, x, rounding), is_defined = x_sign > 0; break;
    case Op::Sin: mpfr_sin(out, x, rounding); break;
    case Op::Cos: mpfr_cos(out, x, rounding); break;
    case Op::Tan: mpfr_tan(out, x, rounding); break;
    case Op::Asin: mpfr_asin(out, x, rounding); break;
    case Op::Acos: mpfr_acos(out, x, rounding); break;
    case Op::Atan: mpfr_atan(out, x, rounding); break;
    case Op::Sinh: mpfr_sinh(out, x, rounding); break;
    case Op::Cosh: mpfr_cosh(out, x, rounding); break;
    case Op::Tanh: mpfr_tanh(out, x, rounding); break;
    case Op::Asinh: mpfr_asinh(out, x, rounding); break;
    case Op::Acosh: mpfr_acosh(out, x, rounding); break;
    case Op::Atanh: mpfr_atanh(out, x, rounding), is_defined = mpfr_cmpabs_ui(x, 1) < 0; break;
    case Op::Abs: mpfr_abs(out, x, rounding); break;
    case Op::Sign: mpfr_set_si(out, x_sign, rounding); break;
    case Op::Floor: mpfr_rint_floor(out, x, rounding); break;
    case Op::Ceil: mpfr_rint_ceil(out, x, rounding); break;
    case Op::PowInt: mpfr_pow(out, x, y, rounding), is_defined = x_sign != 0 || y_sign >= 0; break;
    case Op::Shift:
    case Op::Add: mpfr_add(out, x, y, rounding); break;
    case Op::Sub: mpfr_sub(out, x, y, rounding); break;
    case Op::Scale:
    case Op::Mul: mpfr_mul(out, x, y, rounding); break;
    case Op::Div: mpfr_div(out, x, y, rounding), is_defined = y_sign != 0; break;
    case Op::Pow:
      mpfr_pow(out, x, y, rounding);
      is_defined = x_sign > 0 || (x_sign == 0 && y_sign > 0);
      break;
    case Op::Atan2: mpfr_atan2(out, x, y, rounding), is_defined = x_sign != 0 || y_sign != 0; break;
    case Op::Min: mpfr_min(out, x, y, rounding); break;
    case Op::Max: mpfr_max(out, x, y, rounding); break;
    default: is_defined = false;
  }
  if (!is_defined) mpfr_set_nan(out);
}

}  // namespace pav::testing
