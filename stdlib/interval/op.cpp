#include "stdlib/interval/op.hpp"

#include <array>

namespace pav {

std::string_view name_of(Op op) {
  static constexpr std::array<std::string_view, kOperationCount> kNames{"-",
                                                                        "sqr",
                                                                        "sqrt",
                                                                        "exp",
                                                                        "log",
                                                                        "sin",
                                                                        "cos",
                                                                        "tan",
                                                                        "asin",
                                                                        "acos",
                                                                        "atan",
                                                                        "sinh",
                                                                        "cosh",
                                                                        "tanh",
                                                                        "asinh",
                                                                        "acosh",
                                                                        "atanh",
                                                                        "abs",
                                                                        "sign",
                                                                        "floor",
                                                                        "ceil",
                                                                        "is_positive",
                                                                        "is_non_negative",
                                                                        "^",
                                                                        "+",
                                                                        "*",
                                                                        "+",
                                                                        "-",
                                                                        "*",
                                                                        "/",
                                                                        "^",
                                                                        "atan2",
                                                                        "min",
                                                                        "max",
                                                                        "when",
                                                                        "either",
                                                                        "meet"};
  return kNames.at(static_cast<std::size_t>(op));
}

}  // namespace pav
