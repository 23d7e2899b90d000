#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace pav {

// The operations of formulas, shared by scalars, vector kernels and tapes.
enum class Op : std::uint8_t {
  // One operand.
  Neg,
  Sqr,
  Sqrt,
  Exp,
  Log,
  Sin,
  Cos,
  Tan,
  Asin,
  Acos,
  Atan,
  Sinh,
  Cosh,
  Tanh,
  Asinh,
  Acosh,
  Atanh,
  Abs,
  Sign,
  Floor,
  Ceil,
  IsPositive,     // 1 where the operand is defined and above 0, else 0
  IsNonNegative,  // likewise, for at least 0
  // One operand, then a constant.
  PowInt,
  Shift,
  Scale,
  // Two operands.
  Add,
  Sub,
  Mul,
  Div,
  Pow,
  Atan2,
  Min,
  Max,
  When,    // the second operand where the first is 1, and undefined where it is 0
  Either,  // whichever operand is defined
  Meet,    // the first operand, which the second encloses unless it is empty; only on tapes
  // Leaves.
  Constant,
  Variable,
  // A `Routine`, on any number of operands. It has no kernel.
  Call,
};

inline constexpr std::size_t kOperationCount = static_cast<std::size_t>(Op::Constant);

constexpr bool is_unary(Op op) { return op < Op::PowInt; }
constexpr bool takes_constant(Op op) { return op >= Op::PowInt && op < Op::Add; }
constexpr bool is_binary(Op op) { return op >= Op::Add && op < Op::Constant; }

// The function's name or the operator's symbol in a script.
std::string_view name_of(Op op);

}  // namespace pav
