// A function of one box, specialised for some axes so that it runs on whole blocks.
#pragma once

#include "interpreter/runtime/blocks/specialiser.hpp"

namespace pav::blocks {

// Specialising costs about as much as a few calls, so a shorter block is left to the evaluator. The
// results are the same either way.
inline constexpr std::size_t kFewestLanes = 8;

class BlockFunction {
 public:
  // It is made when first asked for, and kept with the function.
  static const BlockFunction& of(const Value& function, const Axes* axes);

  BlockFunction(const Value& function, const Axes* axes);

  const Axes* axes() const { return program().input().axes; }

  // Whether its results are what a map of this kind takes.
  bool gives(Yield yield) const;
  bool contracts() const { return contracts_; }  // it gives a box on the same axes, in any order
  bool only_removes() const { return only_removes_; }  // it gives its box, or nothing
  Cost cost() const;
  const FringePtr& fringe() const { return specialiser_.builder.fringe; }

  // The native contractor that it merely calls, or null.
  const Contractor* as_native() const { return native_.get(); }

  struct Boxes {
    Block boxes;
    LaneMask present;
  };
  struct Results {
    LaneMask unfinished;  // the lanes that the evaluator must do
    std::span<std::span<Boxes>> parts;
  };

  // The boxes are left as they are. Needs a `RoundUpward` scope.
  Results run(Scratch& scratch, const Block& boxes, LaneMask active) const;

 private:
  const Program& program() const { return specialiser_.builder.program; }
  bool keeps_axes() const;
  Results run_unless_it_fails(Scratch& scratch, const Block& boxes, LaneMask active) const;

  Specialiser specialiser_;
  std::vector<Sets> parts_;  // none if the result is no set or tuple of sets
  bool is_tuple_ = false;
  bool contracts_ = false;
  bool only_removes_ = false;
  ContractorPtr native_;
};

// How many boxes were left to the evaluator, for each place and reason, since the last call.
using Fallbacks = std::map<std::pair<const Span*, std::string>, std::size_t>;
Fallbacks take_fallbacks();

}  // namespace pav::blocks
