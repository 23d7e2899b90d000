#pragma once

#include <optional>
#include <string_view>

#include "interpreter/syntax/tree.hpp"

namespace pav::syntax {

// The type that a word such as `NUM` stands for.
std::optional<Type::Kind> type_named(std::string_view name);

}  // namespace pav::syntax
