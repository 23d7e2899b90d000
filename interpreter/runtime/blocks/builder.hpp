// The operations of the language on operands that vary, as steps of a program.
//
// Each gives, lane by lane, exactly what the evaluator would. Where that takes more than intervals
// of doubles, as an undefined value or a tie between fractions does, the lane is left to the
// evaluator. An operation that can do none of its lanes throws `Unsupported`.
#pragma once

#include "interpreter/runtime/blocks/operand.hpp"
#include "stdlib/algebra/block_queries.hpp"

namespace pav::blocks {

// The lanes that are left to the evaluator for one reason.
struct Exit {
  Flags lanes;
  const Span* site;
  std::string reason;
};

class Builder {
 public:
  explicit Builder(const Axes* axes) : program(axes) {}

  Program program;
  std::vector<Exit> exits;
  Flags finished = kAllLanes;  // the lanes that have taken no exit so far
  bool may_fail = false;       // whether some box may end in an error
  Cost cost = Cost::Light;
  FringePtr fringe;  // of the written sets that it uses

  // Where the function is: the lanes that get there, and the place in its text.
  Flags path = kAllLanes;
  const Span* site = nullptr;

  // The evaluator takes those lanes of the path. In a tie it may choose another branch, but that is
  // specialised too, so it cannot fail.
  void leave(Flags lanes, std::string reason);
  void leave_tie(Flags lanes, std::string reason);

  // numbers.cpp
  Reals as_reals(const Operand& number);
  Reals arithmetic(Op op, const Operand& a, const Operand& b = Value(Number(0)));
  Reals measure(Measure measure, const Operand& number);
  Reals interval(const Operand& lower, const Operand& upper);
  Reals common_part(const Operand& a, const Operand& b);

  // truths.cpp
  static Truths as_truths(const Operand& truth);
  Flags undecided(const Truths& truths);
  Truths negation(const Truths& a);
  Truths junction(bool is_conjunction, const Truths& a, const Truths& b);
  Operand compare(Operator op, const Operand& a, const Operand& b);

  // sets.cpp
  Sets as_sets(const Operand& set);
  Piece as_piece(const Operand& box);
  Reals side(const Operand& box, Variable axis);
  Sets box(const Operand& sides);
  Operand set_operation(Operator op, const Operand& a, const Operand& b);
  Sets hull(const Sets& sets);
  Flags occupied(const Sets& sets);
  Operand call_natively(const Function& function, const Piece& argument);

  // set_queries.cpp
  static bool is_subpaving(const Operand& operand);  // of several boxes, and the same for all lanes
  Overlap overlap(const Operand& boxes, const Subpaving& set, Keep keep);
  Truths point_in_set(const Operand& point, const Subpaving& set);

  // The first in its lanes, and the second in its own. They must be of one type.
  Operand select(Flags first_lanes, const Operand& first, Flags second_lanes,
                 const Operand& second);

 private:
  Flags where_defined(Op op, const Reals& a, const Operand& b, Values result);
  Values enclosure(Op op, const Operand& a, const Operand& b);
  Truths compare_numbers(Operator op, const Operand& a, const Operand& b);
  Truths compare_enclosures(Operator op, const Operand& a, const Operand& b);
  Flags are_in_order(Values lower, Values upper);
  Flags are_nested(const Piece& inner, const Piece& outer);
  Piece product(Piece first, const Piece& second);
  Reals side_from(Values values);
  Sets select_sets(Flags first_lanes, Sets first, Flags second_lanes, Sets second);
};

}  // namespace pav::blocks
