// A step together with its controls and disturbances, which are cut into pieces on demand.
#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <vector>

#include "stdlib/dynamics/step.hpp"
#include "stdlib/subpaving/precision.hpp"
#include "stdlib/subpaving/subpaving.hpp"

namespace pav::dynamics {

// A box of controls, or of disturbances.
struct Piece {
  std::vector<Interval> sides;

  // The part that is in the set as it was written, or nothing. Without it the piece cannot show
  // that some input works. A value such as `u = 0.1` counts only with all its enclosure.
  std::optional<std::vector<Interval>> certain;

  bool is_control = false;
  std::uint32_t root = 0;   // the box that it was cut from
  std::uint32_t depth = 0;  // in cuts

  // A sample is a point of a larger piece. It can show that some input works,
  // and is never needed to show that all do.
  bool is_sample = false;

  // An estimate of how far the piece can move an image, and the axis that does most of that. It
  // only guides the cuts, and is 0 if the piece cannot be cut.
  double effect = 0;
  std::size_t axis = 0;

 private:
  friend class System;
  std::vector<bool> is_one_real_;  // for each side of a root
  mutable std::once_flag is_cut_;
  mutable std::vector<std::unique_ptr<Piece>> parts_;
};

using Pieces = std::vector<std::unique_ptr<Piece>>;

enum class Landing : std::uint8_t { Never, Maybe, Always };

// An image to compute. `image` holds an enclosure already, and is narrowed. It is left as it is if
// the step never lands.
struct Trial {
  const Interval* state;
  const Interval* control;
  const Interval* disturbance;
  Interval* image;
  Landing* landing;
};

// Threads can share it.
class System {
 public:
  using StepMaker = std::function<StepPtr(const Axes* states, std::span<const Variable> inputs)>;

  // An input that is absent has no axes and no boxes. Effects are estimated at points of `region`.
  // Throws an `Error` if two of the three share an axis, or an input is unbounded.
  System(const StepMaker& make_step, const Box& region, const Subpaving& controls,
         const Subpaving& disturbances, const Precision& scale = {});

  const Axes* states() const { return region_.axes; }
  std::size_t dimension() const { return region_.sides.size(); }
  const Axes* states_and_controls() const { return states_and_controls_; }

  // Sides of states, and effects on them, are compared in its units.
  const Precision& scale() const { return scale_; }
  double size_of(const Interval* box) const;

  // Each has at least one piece, which has no sides if the input is absent.
  const Pieces& controls() const { return controls_; }
  const Pieces& disturbances() const { return disturbances_; }

  bool has_ranges() const { return has_ranges_; }

  // Whether cutting a disturbance can never sharpen an image.
  bool has_plain_disturbances() const { return has_plain_disturbances_; }

  // The two halves of a piece that has an effect, and then samples of it, the centre first.
  const Pieces& parts_of(const Piece& piece) const;

  void compute(std::span<const Trial> trials) const;

  // As for a `Step`. A lane is one of at most `kBlockLanes` trials, whose results are left alone.
  bool sweeps(Stretch stretch) const { return step_->sweeps(stretch); }
  void sweep(std::span<const Trial> trials, Stretch stretch, const Sweeper& sweeper) const;

 private:
  const Axes& axes_of(const Piece& piece) const;
  const Piece& root_of(const Piece& piece) const;
  void add_roots(Pieces& roots, const Subpaving& boxes, bool are_controls);
  Piece& add_part(const Piece& whole, std::vector<Interval> sides) const;
  void add_samples(const Piece& piece) const;
  void estimate_effect(Piece& piece) const;
  double spread_of(std::span<const Interval> sides, bool are_controls) const;
  Block block_of(Scratch& scratch, std::span<const Trial> trials) const;
  void compute_block(std::span<const Trial> trials) const;

  Box region_;
  Precision scale_;
  const Axes* control_axes_;
  const Axes* disturbance_axes_;
  const Axes* states_and_controls_;
  const Axes* all_axes_;
  StepPtr step_;
  Pieces controls_;
  Pieces disturbances_;
  bool has_ranges_ = false;
  bool has_plain_disturbances_;
};

using SystemPtr = std::shared_ptr<const System>;

}  // namespace pav::dynamics
