#pragma once

#include "interpreter/cli/model_plan.hpp"
#include "stdlib/subpaving/subpaving.hpp"

namespace pav {

struct ModelResult {
  // (proved, unproved), or (outside, inside, boundary), or (best, candidates): what `-o` saves.
  std::vector<Subpaving> parts;
  Interval optimum = Interval::empty();
  bool is_stopped = false;
  bool is_exhaustive = true;  // false if the model asked for fewer boxes than there may be
};

std::string readable_report(const Model& model, const ModelPlan& plan, const ModelResult& result);
std::string json_report(const Model& model, const ModelPlan& plan, const ModelResult& result);

}  // namespace pav
