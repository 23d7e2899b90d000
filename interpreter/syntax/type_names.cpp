#include "interpreter/syntax/type_names.hpp"

#include <algorithm>
#include <array>

namespace pav {
namespace {

// In the order of `Type::Kind`.
constexpr std::array<std::string_view, 10> kNames = {
    "ANY", "NUM", "BOOL", "STRING", "VAR", "FORMULA", "CONSTRAINT", "BOX", "SUBP", "PRECISION"};
static_assert(kNames.size() == static_cast<std::size_t>(Type::Kind::Tuple));

}  // namespace

std::optional<Type::Kind> syntax::type_named(std::string_view name) {
  const auto* found = std::ranges::find(kNames, name);
  if (found == kNames.end()) return std::nullopt;
  return static_cast<Type::Kind>(found - kNames.begin());
}

std::string to_string(const Type& type) {
  if (type.kind == Type::Kind::Arrow) {
    const Type& argument = type.items.front();
    const bool needs_brackets = argument.kind == Type::Kind::Arrow;
    return (needs_brackets ? "(" + to_string(argument) + ")" : to_string(argument)) + " -> " +
           to_string(type.items.back());
  }
  if (type.kind == Type::Kind::Tuple) {
    std::string parts;
    for (const Type& item : type.items) parts += (parts.empty() ? "" : ", ") + to_string(item);
    return "(" + parts + (type.items.size() == 1 ? ",)" : ")");
  }
  return std::string(kNames[static_cast<std::size_t>(type.kind)]);
}

}  // namespace pav
