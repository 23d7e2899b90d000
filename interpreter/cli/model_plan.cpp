#include "interpreter/cli/model_plan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "stdlib/base/stop.hpp"
#include "stdlib/contractor/equations.hpp"
#include "stdlib/interval/decimal.hpp"

namespace pav {
namespace {

using Settings = ModelSettings;

// A precision of 0 asks for the finest there is.
std::string precision_text(double x) { return format_double(std::max(x, kSmallest)); }

std::size_t freedom_of(const Model& model) {
  std::vector<Variable> unknowns;
  for (std::size_t i = 0; i < model.domain.sides.size(); ++i) {
    if (!model.domain.sides[i].is_point()) unknowns.push_back(model.domain.axes->variables()[i]);
  }
  unknowns = real_variables(unknowns);
  std::size_t equations = unknowns.size();
  // Any task is true of a run that is stopped before it starts.
  finishes_in_time([&] {
    for (const System& system : cases_of(model.constraint, unknowns))
      equations = std::min(equations, system.equations.size());
  });
  return unknowns.size() - equations;
}

Task task_of(const Model& model) {
  if (model.objective) return Task::Optimise;
  const Settings& settings = model.settings;
  if (settings.mode) return *settings.mode == Settings::Mode::Paving ? Task::Pave : Task::Solve;
  const bool wants_some_points = settings.number && *settings.number != Settings::kAllSolutions;
  return freedom_of(model) > 0 && !wants_some_points ? Task::Pave : Task::Solve;
}

std::optional<double> precision_of(const Settings& settings) {
  std::optional<double> finest = settings.precision;
  for (const auto& [variable, relative, absolute] : settings.tolerances) {
    for (const double tolerance : {relative, absolute}) {
      if (tolerance > 0) finest = std::min(finest.value_or(tolerance), tolerance);
    }
  }
  return finest;
}

// Nothing unless the model names a consistency.
std::optional<std::string> named_contractor(const Settings& settings) {
  using Local = Settings::Local;
  if (!settings.local && !settings.strong) return std::nullopt;
  const Local local = settings.local.value_or(Local::Hc4);
  const bool has_box = local == Local::Bc3 || local == Local::Bc3Newton || local == Local::Bc4 ||
                       local == Local::Bc5;
  const bool has_newton =
      local == Local::Bc3Newton || local == Local::Bc5 || local == Local::Hc4Newton;
  std::string contractor = has_box ? "bc3 c . propagate c" : "propagate c";
  if (settings.strong)
    contractor =
        fmt::format("shave<{}, {}>", contractor, precision_text(settings.width.value_or(1e-3)));
  if (has_newton) contractor = "newton c . " + contractor;
  if (!settings.improve && settings.mode != Settings::Mode::None) return contractor;
  return fmt::format("repeat<{}, {}>", contractor,
                     std::clamp(1 - settings.improve.value_or(1) / 100, 0.01, 0.999));
}

std::string cutter_of(const Settings& settings, Task task, const std::string& eps) {
  const int parts = settings.parts.value_or(2);
  if (settings.choice == Settings::Choice::RoundRobin)
    return fmt::format("fn n -> split_in_turn<n, {}, {}>", eps, parts);
  const bool takes_widest =
      settings.choice ? *settings.choice == Settings::Choice::LargestFirst : task == Task::Pave;
  const std::string cut = takes_widest ? fmt::format("split<{}>", parts)
                                       : fmt::format("split_by_smear<c, {}, {}>", eps, parts);
  return fmt::format("(let cut = {} in fn _ -> cut)", cut);
}

}  // namespace

ModelPlan plan_for(const Model& model, const std::optional<std::string>& eps) {
  // A continuum cannot be paved to the usual precision, so a model that sets no limit gets this
  // one.
  constexpr std::uint64_t kBoxesOfAPaving = 100'000;
  const Settings& settings = model.settings;
  const Task task = task_of(model);
  const std::optional<double> precision = precision_of(settings);
  ModelPlan plan{
      task, eps.value_or(precision_text(precision.value_or(task == Task::Optimise ? 1e-6 : 1e-8))),
      "", std::nullopt};
  const std::optional<std::string> named = named_contractor(settings);
  const std::uint64_t number = settings.number.value_or(
      task == Task::Pave && !eps && !precision ? kBoxesOfAPaving : Settings::kAllSolutions);
  if (number != Settings::kAllSolutions) plan.most_boxes = number;
  const std::string most = plan.most_boxes ? std::to_string(number) : "inf";
  const std::string cutter = cutter_of(settings, task, plan.eps);
  if (task == Task::Optimise) {
    plan.expression =
        fmt::format("{}<e, c, {}> X", model.maximize ? "maximize" : "minimize", plan.eps);
  } else if (task == Task::Pave) {
    plan.expression = fmt::format("setinv_with<{} . outer c, inner c, {}, {}, {}> X",
                                  named.value_or("propagate c"), cutter, plan.eps, most);
  } else if (settings.mode == Settings::Mode::None) {
    plan.expression =
        fmt::format("let (proved, rest) = certify<c, X> (({}) X) in (proved, rest, empty)",
                    named.value_or("prune c"));
  } else {
    plan.expression = fmt::format("solve_with<c, {}prune c, {}, {}, {}> X",
                                  named ? *named + " . " : "", cutter, plan.eps, most);
  }
  return plan;
}

}  // namespace pav
