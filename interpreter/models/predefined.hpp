// The names that a model need not declare. Its own declarations come first.
#pragma once

#include "interpreter/models/evaluator.hpp"

namespace pav::models {

std::optional<Number> predefined_constant(std::string_view name, ModelFormat format);

using PredefinedFunction = Matrix (*)(Evaluator& evaluator, const Node& call,
                                      std::span<const Matrix> arguments);

// Throws if there is none of that name.
PredefinedFunction predefined_function(const Node& name);

void require_count(const Node& call, std::size_t given, std::size_t wanted);

}  // namespace pav::models
