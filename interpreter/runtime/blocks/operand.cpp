#include "interpreter/runtime/blocks/operand.hpp"

#include "interpreter/runtime/signatures.hpp"

namespace pav::blocks {

Operand::Operand(Lambda lambda) : form_(std::make_shared<const Lambda>(std::move(lambda))) {}

Operand Operand::tuple(std::vector<Operand> items) {
  if (std::optional<std::vector<Value>> values = uniform_values(items))
    return tuple_of(*std::move(values));
  Operand result;
  result.form_ = std::make_shared<const Items>(Items{std::move(items)});
  return result;
}

std::vector<Operand> Operand::items() const {
  if (!is_tuple()) throw Unsupported{"this is no tuple"};
  if (is<Items>()) return get<Items>()->items;
  const std::vector<Value>& values = as_tuple(*get<Value>());
  return {values.begin(), values.end()};
}

std::vector<Operand> Operand::flattened() const {
  if (!is_tuple()) return {*this};
  std::vector<Operand> leaves;
  for (const Operand& item : items())
    std::ranges::move(item.flattened(), std::back_inserter(leaves));
  return leaves;
}

std::optional<std::vector<Value>> uniform_values(std::span<const Operand> operands) {
  if (!std::ranges::all_of(operands, &Operand::is<Value>)) return std::nullopt;
  std::vector<Value> values;
  for (const Operand& operand : operands) values.push_back(*operand.get<Value>());
  return values;
}

bool surely_has_type(const Operand& operand, const Type& type) {
  if (const Value* value = operand.get<Value>()) return has_type(*value, type);
  switch (type.kind) {
    case Type::Kind::Any: return true;
    case Type::Kind::Num:
    case Type::Kind::Formula: return operand.is_number();
    case Type::Kind::Bool: return operand.is_truth();
    case Type::Kind::Constraint: return operand.is_truth() || operand.is<Side>();
    case Type::Kind::Box: return operand.is_set() && operand.get<Sets>()->pieces.size() <= 1;
    case Type::Kind::Subp: return operand.is_set();
    case Type::Kind::Arrow: return operand.is<Lambda>();
    case Type::Kind::Tuple:
      return operand.is_tuple() && std::ranges::equal(operand.items(), type.items, surely_has_type);
    default: return false;
  }
}

}  // namespace pav::blocks
