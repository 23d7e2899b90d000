#include "interpreter/runtime/precisions.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace pav {
namespace {

// Rounding leaves a few doubles between the bounds.
bool is_one_width(Interval side) { return side.lo > 0 && side.hi - side.lo < 1e-9 * side.lo; }

}  // namespace

Precision as_precision(const Value& value) {
  if (const auto* number = value.get<Number>()) {
    if (number->hi() > 0 && number->lo() >= 0) return number->hi();
    throw WrongType(fmt::format("expects a positive precision, but got {}", to_string(*number)));
  }
  if (!is_set(value)) throw WrongType("a NUM or a BOX", value);
  std::optional<Box> widths = as_box(value);
  if (!widths) {
    throw WrongType(
        "expects a precision, but got an empty box; an integer axis takes an integer, or is left "
        "out");
  }
  for (std::size_t i = 0; i < widths->axes->dimension(); ++i) {
    if (is_one_width(widths->sides[i])) continue;
    throw WrongType(fmt::format(
        "expects a precision with one positive width for each axis, as in `box({0} = 0.01)`, but "
        "it has {1} for {0}",
        widths->axes->variables()[i].name(), to_string(Number::spanning(widths->sides[i]))));
  }
  return Precision(*std::move(widths));
}

std::optional<Value> scaled_precision(Operator op, const Value& left, const Value& right) {
  if (op == Operator::Multiply && left.is<Number>() && right.is<BoxPtr>())
    return scaled_precision(op, right, left);
  if (!left.is<BoxPtr>() || !right.is<Number>()) return std::nullopt;
  const Box& widths = **left.get<BoxPtr>();
  const Interval factor = as_number(right).enclosure();
  if (widths.axes->shape() != Shape::Box || !std::ranges::all_of(widths.sides, is_one_width) ||
      !is_one_width(factor))
    return std::nullopt;
  Box scaled{widths.axes, {}};
  for (const Variable axis : widths.axes->variables()) {
    const double width = widths.sides[scaled.sides.size()].hi;
    const double product = op == Operator::Multiply ? width * factor.hi : width / factor.hi;
    const double finite = std::clamp(product, 1e-300, kLargest);
    scaled.sides.push_back(Interval::point(axis.is_integer() ? std::ceil(finite) : finite));
  }
  return scaled;
}

Precision pending_precision(const Value& boxes) {
  return boxes.is<SetPtr>() ? (*boxes.get<SetPtr>())->too_large_for : Precision();
}

Value with_pending_precision(Value boxes, const Precision& precision) {
  if (boxes.is<SetPtr>()) (*boxes.get<SetPtr>())->too_large_for = precision;
  return boxes;
}

}  // namespace pav
