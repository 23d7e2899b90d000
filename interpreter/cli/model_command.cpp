#include "interpreter/cli/model_command.hpp"

#include "interpreter/cli/console.hpp"
#include "interpreter/cli/model_report.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/io/files.hpp"
#include "stdlib/io/plot.hpp"

namespace pav {
namespace {

ModelResult result_of(const Model& model, Task task, const std::vector<Value>& items) {
  ModelResult result;
  result.is_stopped = stop_requested();
  for (std::size_t i = task == Task::Optimise ? 1 : 0; i < items.size(); ++i) {
    const Subpaving part = as_subpaving(items[i]);
    result.parts.push_back(part.empty() ? Subpaving(model.domain.axes) : part);
  }
  if (task == Task::Optimise) result.optimum = as_number(items[0]).enclosure();
  if (task != Task::Solve) return result;
  std::size_t room = model.settings.number.value_or(ModelSettings::kAllSolutions);
  result.is_exhaustive =
      result.parts[2].empty() && result.parts[0].size() + result.parts[1].size() <= room;
  result.parts.pop_back();
  for (Subpaving& part : result.parts) {
    part = part.part(0, room);
    room -= part.size();
  }
  return result;
}

void write_result(const std::string& path, const std::vector<Subpaving>& parts) {
  const std::string extension = extension_of(path);
  if (extension == ".svg" || extension == ".png" || extension == ".html")
    return plot(path, parts, {});
  save(path, {parts});
}

}  // namespace

int run_model(Session& session, const Source* source, const ModelOptions& options) {
  const Model model = read_model(source);
  if (options.check_only) return 0;
  if (model.settings.time_limit) options.limit_time(*model.settings.time_limit);
  const ModelPlan plan = plan_for(model, options.eps);
  session.define("c", model.constraint);
  session.define("X", model.domain);
  if (model.objective) session.define("e", *model.objective);
  ModelResult result;
  session.run(session.load(keep_source({"<the call for " + source->name + ">", plan.expression})),
              [&](const Value& value) { result = result_of(model, plan.task, as_tuple(value)); });
  write_output((options.json ? json_report : readable_report)(model, plan, result));
  if (options.output) write_result(*options.output, result.parts);
  return 0;
}

}  // namespace pav
