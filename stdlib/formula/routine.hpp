// A function that a formula can call, and that is computed by other means than a formula.
#pragma once

#include <span>
#include <string>
#include <utility>

#include "stdlib/formula/formula.hpp"
#include "stdlib/interval/lanes.hpp"

namespace pav {

// It is immutable, so threads can share it.
class Routine {
 public:
  virtual ~Routine() = default;

  // The routines of one family, on the same operands, are computed together. Within a family, equal
  // keys mean equal routines.
  virtual const void* family() const = 0;
  using Key = std::pair<const void*, std::size_t>;
  virtual Key key() const = 0;

  // Whether it adds much to the cost of its family, so that it is computed only on demand.
  virtual bool is_extra() const = 0;

  // Encloses the values of each relative at those points of the operands where it is defined, in
  // the column of the same number. A lane's results depend on no other lane, unless the job is
  // `in_a_hurry`. Needs a `RoundUpward` scope.
  virtual void compute(std::span<const Routine* const> relatives, Columns operands, Columns results,
                       std::size_t lanes) const = 0;

  // Whether it is defined wherever its operands are.
  virtual bool is_total() const = 0;

  // Unless it is total: a relative that is, and is the indicator of its domain.
  virtual RoutinePtr domain() const = 0;

  // The indicator of being continuously differentiable.
  virtual Formula is_smooth(std::span<const Formula> operands) const = 0;

  virtual Formula partial(std::span<const Formula> operands, std::size_t operand) const = 0;

  virtual std::string name() const = 0;
};

}  // namespace pav
