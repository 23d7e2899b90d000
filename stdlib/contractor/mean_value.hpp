// The mean-value form: on a box where f is Lipschitz, f(x) lies in f(c) + sum g_i (x_i - c_i), for
// any point c of the box and enclosures g_i of the slopes over it. Its excess shrinks with the
// square of the box, where that of plain evaluation shrinks only in proportion.
#pragma once

#include <optional>

#include "stdlib/formula/evaluation.hpp"
#include "stdlib/subpaving/box.hpp"

namespace pav {

// The slots that the form needs.
struct MeanValueForm {
  MeanValueForm(Tape& tape, const Formula& formula);

  struct Slope {
    Variable variable;
    std::size_t input;  // its position among the tape's variables
    Slot slot;
  };
  std::vector<Slope> slopes;
  Slot value;
  Cone value_cone;
  Cone slope_cone;                // with the indicator
  std::optional<Slot> indicator;  // of being Lipschitz, unless it is so everywhere
};

// A tape's enclosures over a block of boxes, and at their centres.
class CentredEvaluation {
 public:
  CentredEvaluation(Scratch& scratch, const Tape& tape, const Block& boxes);

  Evaluation& over_boxes() { return over_boxes_; }
  Evaluation& at_centres();

  // Makes the slots of `cone` those of other boxes. Slots outside it must not be used until they
  // too are refreshed.
  void refresh(const Block& boxes, const Cone& cone);

 private:
  Evaluation over_boxes_;
  Evaluation at_centres_;
  bool has_centres_ = false;
};

// The form of one formula over `boxes`, which lie within those that were evaluated.
class Expansion {
 public:
  Expansion(Scratch& scratch, const MeanValueForm& form, CentredEvaluation& evaluation,
            const Block& boxes);

  struct Lanes {
    LaneMask regular;        // the form holds; elsewhere `value` is the plain enclosure
    LaneMask nearly_linear;  // the slopes vary so little that no method could be much sharper
    LaneMask fairly_linear;  // they vary by a modest share of their size
    LaneMask burst;          // they are so wide that even their signs are all but lost
  };
  const Lanes& lanes() const { return lanes_; }

  // Within the plain enclosure.
  Column value() const { return value_; }

  // Narrows the active boxes towards the points where the form can reach `allowed`, and returns the
  // lanes that have none.
  LaneMask narrow(const Block& boxes, Column allowed, LaneMask active) const;

  struct Term {
    Column side;
    Column slope;
    const double* centre;
    Column product;  // slope * (side - centre)
    Column before;   // f(c) and the earlier products
  };

 private:
  const MeanValueForm& form_;
  std::span<Term> terms_;
  Column value_;
  double* excesses_;  // the part of the value's width that comes from the widths of the slopes
  Lanes lanes_;
};

}  // namespace pav
