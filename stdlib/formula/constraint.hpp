#pragma once

#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "stdlib/formula/formula.hpp"

namespace pav {

enum class Relation { Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual };
enum class Quantifier { ForAll, Exists };

struct Binder {
  Variable variable;
  Number range;
  // Within each of these, in order, just one unknown real is in the range.
  std::vector<Interval> blurs = {};
};

// A set given by data and not by formulas, such as that of `within`.
class Region {
 public:
  virtual ~Region() = default;
  virtual const std::vector<Variable>& variables() const = 0;
};

// A set of points, as the script wrote it. A comparison is false where a side is undefined.
class Constraint {
 public:
  struct Comparison {
    Relation relation;
    Formula left;
    Formula right;
  };
  struct Membership {
    Formula element;
    Number range;
  };
  // With no parts, a conjunction is true and a disjunction false.
  struct Junction {
    bool is_conjunction;
    std::vector<Constraint> parts;
  };
  // At least `count` of the parts hold, which is more than one and fewer than all.
  struct Quorum {
    std::size_t count;
    std::vector<Constraint> parts;

    // Its negation is a quorum of the negations.
    std::size_t count_for(bool is_negated) const {
      return is_negated ? parts.size() - count + 1 : count;
    }
  };
  struct Negation;
  struct Quantified;
  using InRegion = std::shared_ptr<const Region>;
  // The point, in the order of the region's variables, is defined and lies in the region.
  struct Landing {
    std::vector<Formula> point;
    InRegion region;
  };
  struct Node;

  static Constraint truth(bool value);
  // True for some values of the interval constants, perhaps, and false for others.
  static Constraint undecided();
  static Constraint compare(Relation relation, Formula left, Formula right);
  static Constraint member(Formula element, const Number& range);
  static Constraint all(std::vector<Constraint> parts);
  static Constraint any(std::vector<Constraint> parts);
  static Constraint at_least(std::size_t count, std::vector<Constraint> parts);
  static Constraint negation(Constraint operand);
  static Constraint quantify(Quantifier quantifier, std::vector<Binder> binders, Constraint body);
  static Constraint in_region(InRegion region);
  static Constraint landing(std::vector<Formula> point, InRegion region);

  // The same for all copies.
  std::shared_ptr<const void> identity() const { return node_; }

  // Those of `and`, `or`, `not` and `at_least`.
  std::span<const Constraint> operands() const;

  // How many nodes those would make as a tree, in which a part is written out at each use.
  double tree_size() const;

  // Null unless the constraint has that form.
  template <class Form>
  const Form* as() const;

 private:
  template <class Form>
  static Constraint make(Form form);
  std::shared_ptr<const Node> node_;
};

struct Constraint::Negation {
  Constraint operand;
};

struct Constraint::Quantified {
  Quantifier quantifier;
  std::vector<Binder> binders;
  Constraint body;
  std::vector<Variable> free;
};

struct Constraint::Node {
  std::variant<Comparison, Membership, Junction, Quorum, Negation, Quantified, InRegion, Landing>
      form;
  double tree_size = 1;
};

template <class Form>
const Form* Constraint::as() const {
  return std::get_if<Form>(&node_->form);
}

// The distinct nodes under `and`, `or`, `not` and `at_least`, each after its operands.
std::vector<Constraint> nodes_of(const Constraint& constraint);

// Whether it uses its parts so often that writing it out as a tree would cost too much.
bool is_tangled(const Constraint& constraint);

// The free variables, in order of declaration.
std::vector<Variable> variables_of(const Constraint& constraint);

// The parts of nested conjunctions, or else the constraint itself.
std::vector<Constraint> conjuncts_of(const Constraint& constraint);

// `then` where `condition` holds, and `otherwise` elsewhere; the branch not taken may be undefined.
// Throws an `Error` if the condition holds a quantifier or a region.
Formula piecewise(const Constraint& condition, const Formula& then, const Formula& otherwise);

}  // namespace pav
