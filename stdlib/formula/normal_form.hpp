// Constraints with every negation pushed down to an atom, and the domains of functions spelt out.
#pragma once

#include <vector>

#include "stdlib/formula/constraint.hpp"
#include "stdlib/interval/kernels.hpp"

namespace pav {

// The formula is defined, and its value is in the range.
struct Atom {
  Formula formula;
  Range range;
};

// A quantifier, a region, a quorum or a constraint that `is_tangled`; or its negation. That of a
// `Landing` is only the points where its formulas are defined.
struct Opaque {
  Constraint constraint;
  bool is_negated;
};

// A conjunction or disjunction of all its members. Its groups are of the other kind.
struct NormalForm {
  bool is_conjunction = true;
  std::vector<Atom> atoms;
  std::vector<NormalForm> groups;
  std::vector<Opaque> opaque;

  std::size_t size() const { return atoms.size() + groups.size() + opaque.size(); }
  void add(NormalForm member);
};

// A condition that holds wherever `constraint` (or its negation) holds for some value of its
// inexact constants. With exact constants it is equivalent.
NormalForm relax(const Constraint& constraint, bool is_negated);

// What the last operation of a formula, which is neither total nor piecewise, asks of operands that
// are defined; or the negation of that.
NormalForm own_domain(const Formula& node, bool is_negated);

}  // namespace pav
