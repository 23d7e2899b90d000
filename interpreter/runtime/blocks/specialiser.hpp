// Runs a function once, on a box that stands for any: what does not depend on the box is evaluated,
// and the rest becomes a program. Calls are written out, and both sides of a branch are followed.
#pragma once

#include "interpreter/runtime/blocks/builder.hpp"

namespace pav::blocks {

// The lanes for which a condition's warning is due.
struct Doubt {
  Flags lanes;
  const Span* site;
};

class Specialiser {
 public:
  explicit Specialiser(const Axes* axes) : builder(axes) {}

  // Nothing if no box can do without the evaluator.
  std::optional<Operand> run(const Value& function);

  Operand apply(const Operand& function, std::vector<Operand> arguments);
  Operand apply_operator(Operator op, const Operand& left, const Operand& right);

  // Runs `work` for those lanes of the path. Nothing if they are left to the evaluator.
  std::optional<Operand> branch(Flags lanes, const std::function<Operand()>& work);

  // A map makes the evaluator give up a trial, which here is the same as making too many calls.
  static void note_map();

  Builder builder;
  std::vector<Doubt> doubts;

 private:
  struct Frame {
    std::vector<Operand> locals;
    std::span<const Operand> captures;
    Operand self;
  };

  Operand evaluate(const Expr& expr, Frame& frame);
  Operand evaluate_here(const Expr& expr, Frame& frame);
  Operand evaluate_if(const Expr& expr, Frame& frame);
  Operand evaluate_operators(const Expr& expr, Frame& frame);
  Operand evaluate_membership(const Operand& element, const Expr& ends, Frame& frame);
  Operand evaluate_strict(const Expr& expr, const std::vector<Operand>& operands);
  void run_clauses(const Expr& expr, std::size_t clause, Frame& frame, std::vector<Operand>& items);
  Operand after_test(const Expr& expr, Flags undecided, Operand taken);

  // `left op right()` for `and` and `or`, where the right side runs only in the lanes that need it.
  Operand logic(Operator op, const Operand& left, const std::function<Operand()>& right);

  Operand apply_once(const Lambda& function, std::vector<Operand> arguments);
  Operand apply_native(const FunctionPtr& function, std::vector<Operand> arguments);

  std::size_t branch_depth_ = 0;
  std::size_t call_depth_ = 0;
  std::size_t unrolled_ = 0;
  std::map<const FunctionDefinition*, std::size_t> entered_at_;
};

// What `Matrices` needs in order to work on operands.
struct ScalarOperands {
  using Item = Operand;
  static bool is_tuple(const Operand& operand) { return operand.is_tuple(); }
  static bool is_scalar(const Operand& operand);
  static std::vector<Operand> items(const Operand& tuple) { return tuple.items(); }
  static Operand tuple(std::vector<Operand> items) { return Operand::tuple(std::move(items)); }
  Operand apply(Op op, const Operand& a) const;
  Operand apply(Op op, const Operand& a, const Operand& b) const;
  static bool is_same(const Operand& a, const Operand& b);

  Builder* builder;
};

// The result of a native function of the library, where an argument varies.
Operand apply_builtin(Specialiser& specialiser, const FunctionPtr& function,
                      const std::vector<Operand>& arguments);

// What `work` gives, unless it fails or is not the same each time that it is called.
Value evaluate_uniform(const std::function<Value()>& work);

}  // namespace pav::blocks
