// Model files written for RealPaver and IBEX.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "interpreter/syntax/source.hpp"
#include "stdlib/formula/constraint.hpp"
#include "stdlib/subpaving/box.hpp"

namespace pav {

enum class ModelFormat { RealPaver04, RealPaver11, Minibex };

// Such as "RealPaver 0.4".
std::string_view name_of(ModelFormat format);

// Of "0.4" or "1.1".
std::optional<ModelFormat> realpaver_version(std::string_view number);

// What a model asks of the solver. A field is empty where the file is silent.
struct ModelSettings {
  enum class Mode { Points, Paving, None };
  enum class Choice { RoundRobin, LargestFirst, MaxNarrow };
  enum class Local { Bc3, Bc3Newton, Bc4, Bc5, Hc3, Hc4, Hc4I, Hc4Newton };
  enum class Strong { ThreeB, WeakThreeB };
  enum class Style { Bounds, Midpoint };
  enum class OutputMode { Union, Hull };
  struct Tolerance {
    Variable variable;
    double relative;
    double absolute;
  };
  static constexpr std::uint64_t kAllSolutions = UINT64_MAX;

  // Split
  std::optional<double> precision;  // may be 0
  std::optional<Mode> mode;
  std::optional<int> parts;
  std::optional<std::uint64_t> number;  // of boxes to return
  std::optional<Choice> choice;

  // Consistency
  std::optional<Local> local;
  std::optional<Strong> strong;
  std::optional<double> width;    // of the slices of strong consistency; may be 0
  std::optional<double> phi;      // the same for box consistency
  std::optional<double> improve;  // the least gain, in percent, that is propagated

  // Output
  std::optional<int> digits;
  std::optional<Style> style;
  std::optional<OutputMode> output_mode;

  std::optional<double> time_limit;  // in seconds
  std::vector<Tolerance> tolerances;
};

struct Model {
  ModelFormat format = ModelFormat::Minibex;

  // A conjunction in the file's order. It includes what a box cannot say of a domain: holes and
  // open ends.
  Constraint constraint = Constraint::truth(true);
  Box domain;
  std::optional<Formula> objective;
  bool maximize = false;

  // The axes that a report leaves out.
  std::vector<Variable> hidden;
  ModelSettings settings;

  // The places that may not mean what they seem to.
  std::vector<ScriptError> warnings;
};

// Nothing for a Pav script, which is nearly always told by its first word. Which RealPaver it is
// is only a guess, until the model is read.
std::optional<ModelFormat> recognise_model(std::string_view text);

// Throws a `ScriptError` at the first thing that is wrong or not supported. `version` settles which
// RealPaver the file is for.
Model read_model(const Source* source, std::optional<ModelFormat> version = std::nullopt);

}  // namespace pav
