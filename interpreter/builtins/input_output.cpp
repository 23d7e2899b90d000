// Files and pictures.

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "interpreter/builtins/builtin.hpp"
#include "interpreter/check/scope.hpp"
#include "interpreter/models/model.hpp"
#include "interpreter/runtime/context.hpp"
#include "interpreter/runtime/trial.hpp"
#include "interpreter/syntax/warnings.hpp"
#include "stdlib/base/limits.hpp"
#include "stdlib/base/text_file.hpp"
#include "stdlib/files/files.hpp"
#include "stdlib/files/table.hpp"
#include "stdlib/files/text.hpp"
#include "stdlib/pictures/plot.hpp"

namespace pav {
namespace {

const std::string& as_path(const Value& value) {
  if (!value.is<StringPtr>()) throw WrongType("a file name as a STRING", value);
  const std::string& path = as_string(value);
  if (path.empty() || path.find('\0') != std::string::npos) {
    throw Error(excerpt(path) + " is not a file name");
  }
  return path;
}

// Data that is not in the working directory may lie beside the script that reads it.
std::string input_path(const Value& value) {
  Trial::give_up_if_specialising();
  const std::string& path = as_path(value);
  const auto exists = [](const std::string& name) { return access(name.c_str(), F_OK) == 0; };
  if (path.starts_with('/') || exists(path) || context.user_site == nullptr) return path;
  const std::string& script = context.user_site->source->name;
  const std::string beside = script.substr(0, script.rfind('/') + 1) + path;
  return exists(beside) ? beside : path;
}

Paving as_paving(const Value& value) {
  if (is_set(value)) return {{as_subpaving(value)}, false};
  // It has as many parts as are asked for, and a paving usually has three.
  if (value.is<EmptyPaving>()) return {std::vector<Subpaving>(3)};
  if (!value.is<TuplePtr>() || !std::ranges::all_of(as_tuple(value), is_set)) {
    throw WrongType("a SUBP or a tuple of them", value);
  }
  Paving paving;
  for (const Value& part : as_tuple(value)) paving.parts.push_back(as_subpaving(part));
  return paving;
}

Value paving_value(Paving paving) {
  if (!paving.is_tuple) return std::move(paving.parts[0]);
  return tuple_of(
      {std::make_move_iterator(paving.parts.begin()), std::make_move_iterator(paving.parts.end())});
}

void warn_at_call(const std::string& message) {
  if (context.user_site != nullptr) warn(ScriptError(*context.user_site, message));
}

Value loaded_value(const std::string& path) {
  Paving paving = load(path);
  if (paving.may_be_cut_short)
    warn_at_call(
        path + " has no line end after its last number, which is wrong if the file was cut short");
  return paving_value(std::move(paving));
}

// Of a file name, or of one and a version of RealPaver.
Model model_named_by(const Value& argument) {
  const bool has_version = argument.is<TuplePtr>();
  const std::string path = input_path(has_version ? as_tuple(argument, 2)[0] : argument);
  std::optional<ModelFormat> version;
  if (has_version) {
    const Value& number = as_tuple(argument)[1];
    if (number.is<StringPtr>()) version = realpaver_version(as_string(number));
    if (!version) throw WrongType(R"(expects the version "0.4" or "1.1", in quotes)");
  }
  Model model = read_model(keep_source({path, read_text_file(path, kMaxScriptBytes)}), version);
  for (const ScriptError& warning : model.warnings) warn(warning);
  if (!model.warnings.empty()) warn_at_call(path + " may not mean what it seems to; see above");
  return model;
}

// The objective is always one to minimise.
Value model_value(const Model& model) {
  std::vector<Value> items{model.constraint, model.domain};
  if (model.objective) items.emplace_back(model.maximize ? -*model.objective : *model.objective);
  return tuple_of(std::move(items));
}

Value table_value(Table table) {
  std::vector<Value> rows;
  rows.reserve(table.size());
  for (std::vector<Number>& cells : table) {
    rows.push_back(tuple_of({cells.begin(), cells.end()}));
    cells = std::vector<Number>();
  }
  return tuple_of(std::move(rows));
}

std::vector<std::string> as_strings(const Value& value) {
  std::vector<std::string> strings;
  for (const Value& item : flattened(value)) strings.push_back(as_string(item));
  return strings;
}

void set_size(PlotOptions& options, const Value& value) {
  const std::vector<Value>& size = as_tuple(value, 2);
  options.size = {1.0 * as_integer(size[0]), 1.0 * as_integer(size[1])};
}

void set_view(PlotOptions& options, const Value& value) {
  options.view = as_box(value);
  if (!options.view) throw WrongType("expects a box that is not empty");
}

struct PlotOption {
  std::string_view name;
  void (*set)(PlotOptions&, const Value&);
};

constexpr std::array<PlotOption, 7> kPlotOptions{{
    {"title", [](PlotOptions& o, const Value& v) { o.title = as_string(v); }},
    {"axes", [](PlotOptions& o, const Value& v) { o.axes = as_variables(v); }},
    {"colors", [](PlotOptions& o, const Value& v) { o.colors = as_strings(v); }},
    {"labels", [](PlotOptions& o, const Value& v) { o.labels = as_strings(v); }},
    {"equal", [](PlotOptions& o, const Value& v) { o.equal = as_bool(v); }},
    {"size", set_size},
    {"view", set_view},
}};

const PlotOption& option_named(const std::string& name) {
  std::vector<std::string> names;
  std::string list;
  for (const PlotOption& option : kPlotOptions) {
    if (option.name == (name == "colours" ? "colors" : name)) return option;
    names.emplace_back(option.name);
    list += fmt::format("{}\"{}\"", list.empty() ? "" : ", ", option.name);
  }
  const std::optional<std::string> closest = closest_name(name, names);
  throw Error(fmt::format(
      "there is no plot option {}; {}", excerpt(name),
      closest ? fmt::format("did you mean \"{}\"?", *closest) : "the options are " + list));
}

bool is_option(const Value& value) {
  return value.is<TuplePtr>() && as_tuple(value).size() == 2 && as_tuple(value)[0].is<StringPtr>();
}

PlotOptions as_plot_options(const Value& value) {
  const bool is_list = value.is<TuplePtr>() && !is_option(value);
  PlotOptions options;
  std::vector<const PlotOption*> given;
  for (const Value& pair : is_list ? as_tuple(value) : std::vector{value}) {
    if (!is_option(pair)) throw WrongType(R"(options such as ("title", "Ring"))", pair);
    const PlotOption& option = option_named(as_string(as_tuple(pair)[0]));
    if (std::ranges::count(given, &option) > 0) {
      throw Error(fmt::format("the plot option \"{}\" is given twice", option.name));
    }
    given.push_back(&option);
    try {
      option.set(options, as_tuple(pair)[1]);
    } catch (const WrongType& error) {
      throw Error(fmt::format("the plot option \"{}\" {}", option.name, error.what()));
    }
  }
  return options;
}

void run_plot(const Value& file, const Value& drawn, const PlotOptions& options) {
  const std::string& path = as_path(file);
  plot(path, as_paving(drawn).parts, options);
}

}  // namespace

void add_input_output(Builtins& builtins) {
  builtins.effect("plot", "STRING -> ANY -> ()", 2, [](Arguments a) { run_plot(a[0], a[1], {}); });
  builtins.effect("plot_with", "ANY -> STRING -> ANY -> ()", 3,
                  [](Arguments a) { run_plot(a[1], a[2], as_plot_options(a[0])); });
  builtins.effect("save", "STRING -> ANY -> ()", 2, [](Arguments a) {
    const std::string& path = as_path(a[0]);
    save(path, as_paving(a[1]));
  });
  builtins.function("load", "STRING -> ANY", 1,
                    [](Arguments a) { return loaded_value(input_path(a[0])); });
  builtins.function("table", "STRING -> ANY", 1,
                    [](Arguments a) { return table_value(read_table(input_path(a[0]))); });
  builtins.function("model", "ANY -> ANY", 1,
                    [](Arguments a) { return model_value(model_named_by(a[0])); });
}

}  // namespace pav
