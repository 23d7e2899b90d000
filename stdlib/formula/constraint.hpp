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
  struct Negation;
  struct Quantified;
  using InRegion = std::shared_ptr<const Region>;
  struct Node;

  static Constraint truth(bool value);
  static Constraint compare(Relation relation, Formula left, Formula right);
  static Constraint member(Formula element, const Number& range);
  static Constraint all(std::vector<Constraint> parts);
  static Constraint any(std::vector<Constraint> parts);
  static Constraint negation(Constraint operand);
  static Constraint quantify(Quantifier quantifier, std::vector<Binder> binders, Constraint body);
  static Constraint in_region(InRegion region);

  // The same for all copies.
  std::shared_ptr<const void> identity() const { return node_; }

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
};

struct Constraint::Node {
  std::variant<Comparison, Membership, Junction, Negation, Quantified, InRegion> form;
};

template <class Form>
const Form* Constraint::as() const {
  return std::get_if<Form>(&node_->form);
}

// The free variables, in order of declaration.
std::vector<Variable> variables_of(const Constraint& constraint);

// The parts of nested conjunctions, or else the constraint itself.
std::vector<Constraint> conjuncts_of(const Constraint& constraint);

// `then` where `condition` holds, and `otherwise` elsewhere; the branch not taken may be undefined.
// Throws an `Error` if the condition holds a quantifier or a region.
Formula piecewise(const Constraint& condition, const Formula& then, const Formula& otherwise);

}  // namespace pav
