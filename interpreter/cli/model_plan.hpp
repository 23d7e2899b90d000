// What to do with a model, as a call of the standard library.
#pragma once

#include <optional>
#include <string>

#include "interpreter/models/model.hpp"

namespace pav {

enum class Task { Solve, Pave, Optimise };

struct ModelPlan {
  Task task;
  std::string eps;
  // An expression over the names `c`, `X` and `e`. It gives (proved, unproved, not searched), or
  // (outside, inside, boundary), or (optimum, best, candidates).
  std::string expression;
  std::optional<std::uint64_t> most_boxes;
};

// `eps` from the command line comes before the model's own.
ModelPlan plan_for(const Model& model, const std::optional<std::string>& eps);

}  // namespace pav
