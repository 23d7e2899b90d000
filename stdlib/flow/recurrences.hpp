// The Taylor coefficients of the solutions of x' = f(x, p), as a list of rules.
//
// Each node of f has a series in time. Its coefficient 0 comes from a tape, and a rule gives
// coefficient k from earlier ones. Then x has f_k / (k + 1) for its coefficient k + 1.
#pragma once

#include <optional>

#include "stdlib/formula/tape.hpp"

namespace pav::flow {

// The states are the first series, in order.
using SeriesId = std::uint32_t;

struct Rule {
  enum class Kind : std::uint8_t {
    Copy,
    Negate,
    Add,
    Subtract,
    Scale,  // x y_0
    Multiply,
    Square,
    Divide,  // x / y, where z_0 is 1 / y_0
    Weigh,   // k x_k
    Chain,   // out' = a' y, where x is `Weigh` of a. It does not read y_k, so y may come later
    Select,  // x where z_0 is 1, and else y
  };
  Kind kind;
  SeriesId out;
  SeriesId x;
  SeriesId y = 0;
  SeriesId z = 0;
};

struct Recurrences {
  Recurrences(std::span<const Variable> states, std::span<const Variable> parameters,
              std::span<const Formula> rates);

  // A series whose coefficient 0 is the value of a slot. With no rule, the others are 0.
  struct Start {
    SeriesId series;
    Slot slot;
  };

  // What must be computed anew for other states.
  struct Stage {
    Cone cone;
    std::vector<Start> starts;
    std::vector<Rule> rules;
  };

  // An entry of the Jacobian of f that is not plainly zero.
  struct Slope {
    std::size_t column;
    SeriesId series;
    bool is_flat;  // it has only a coefficient 0
  };

  std::size_t state_count;
  std::size_t input_count;  // the states and then the parameters, which are the tape's variables
  std::size_t series_count = 0;
  Tape tape;
  Stage fixed;  // for other parameters
  Stage of_rates;
  Stage of_slopes;  // after `of_rates`
  std::vector<Start> rates;
  std::vector<std::vector<Slope>> slopes;  // by row

  // Indicators of the regularity of f, unless it is so everywhere.
  std::optional<Slot> is_smooth;
  std::optional<Slot> is_lipschitz;
};

}  // namespace pav::flow
