// Encloses the solutions of a differential system from a block of boxes. A lane's results depend on
// no other lane.
#pragma once

#include "stdlib/flow/recurrences.hpp"
#include "stdlib/interval/lanes.hpp"

namespace pav::flow {

// What is wanted of the solutions at some times. A solution lasts until a time if it is the only
// one, and the rates are defined all along it.
struct Report {
  Column times;

  // Of every solution that gets there: empty if none can, and the whole line if that is not known.
  Columns states;

  // With respect to the inputs, row by row. They are the whole line outside `smooth`.
  Columns slopes = {};

  // Proved, for all the inputs and times of the lane.
  LaneMask lasts = {};
  LaneMask smooth = {};
};

// Is shown where the solutions pass, in order of time and a few lanes at once.
class Watcher {
 public:
  virtual ~Watcher() = default;

  struct Sight {
    Columns states;  // its lane 0 is the block's `first_lane`
    std::size_t first_lane;
    LaneMask lanes;

    // The lanes in which the span of time adds little to the width of the states, and how often a
    // step was halved to make it.
    LaneMask finest;
    int depth;
  };

  // All the states in a span of time. Returns the lanes that it wants to see again in two halves.
  // Past `kDeepest` halvings all lanes are `finest`, and must not be returned.
  static constexpr int kDeepest = 40;
  virtual LaneMask during(const Sight& sight) = 0;

  // The states at one instant. Returns the lanes whose solutions count as ending there.
  virtual LaneMask at(const Sight& sight) = 0;
};

// Why the enclosures of a lane are poor, from the least harmful on.
enum class Trouble : std::uint8_t {
  None,
  Kink,     // there are no slopes
  Slow,     // it took very many steps
  Break,    // the rates jump or their domain ends, so nothing is proved to last
  Spread,   // the enclosure burst
  Stiff,    // it would take too many steps
  Stalled,  // the steps shrank to nothing
};

struct Incident {
  Trouble trouble = Trouble::None;
  double time = 0;
};

struct Job {
  Columns inputs;  // the states and then the parameters
  std::size_t lanes;
  std::span<Report> reports;
  bool wants_slopes = false;

  // It sees the times of the first report and, if `watches_way`, those from 0 to them.
  Watcher* watcher = nullptr;
  bool watches_way = false;

  // One for each state, or null. A solution that leaves them may count as ending. Not with slopes.
  const Interval* bounds = nullptr;
};

// Returns the worst incident of the block, and its lane. Needs a `RoundUpward` scope.
std::pair<Incident, std::size_t> integrate(const Recurrences& recurrences, const Job& job);

}  // namespace pav::flow
