#pragma once

#include <unordered_set>
#include <vector>

#include "interpreter/models/evaluator.hpp"

namespace pav::models {

// `element = value`, or `element in value` if that is a range.
Constraint is_among(const Formula& element, const Number& value);

// Collects a model's constraints, writing out loops and taking vectors apart.
class ConstraintReader {
 public:
  ConstraintReader(Evaluator& evaluator, ModelFormat format)
      : evaluator_(evaluator), format_(format) {}

  void add(Constraint constraint) { parts_.push_back(std::move(constraint)); }
  void read_block(std::span<const Node> statements, Scope& scope);
  Constraint conjunction() const { return Constraint::all(parts_); }

  // The real variables that Minibex's `integer(x)` has been said of.
  const std::unordered_set<std::string_view>& integer_names() const { return integer_names_; }

 private:
  void read_loop(const Node& loop, const Scope& scope);
  void read_integer(const Node& call, const Scope& scope);
  bool defines_name(const Node& node, const Scope& scope) const;
  Constraint constraint(const Node& node, const Scope& scope);
  std::vector<Constraint> comparisons(const Node& node, const Scope& scope);
  Constraint table(const Node& call, const Scope& scope);
  Constraint pieces(const Node& call, const Scope& scope);

  Evaluator& evaluator_;
  ModelFormat format_;
  std::vector<Constraint> parts_;
  std::unordered_set<std::string_view> integer_names_;
};

}  // namespace pav::models
