#pragma once

#include <cstdint>
#include <map>
#include <string_view>
#include <unordered_map>

#include "interpreter/models/matrix.hpp"

namespace pav::models {

struct Binding {
  Matrix value;

  // If not null, the name is this function and has no value.
  const Node* function = nullptr;
};

// The elements of a RealPaver family, by subscript. They may be declared a few at a time.
using Elements = std::map<std::int64_t, Formula>;

class Scope {
 public:
  explicit Scope(const Scope* outer = nullptr) : outer_(outer) {}

  // Throws if this scope has the name already.
  Binding& declare(const Node& name, Binding binding);
  const Binding* find(std::string_view name) const;

  // A name may stand for a number too: `x` is then that, and `x[1]` an element.
  void declare_elements(const Node& name, std::int64_t first, const Matrix& elements);
  const Elements* find_elements(std::string_view name) const;

 private:
  const Scope* outer_;
  std::unordered_map<std::string_view, Binding> bindings_;
  std::unordered_map<std::string_view, Elements> families_;
};

// The values that the counter of a loop or a sum takes.
struct Counter {
  std::int64_t first;
  std::int64_t last;
};

// Turns expressions into formulas, writing out sums, functions and matrix products.
class Evaluator {
 public:
  static constexpr std::int64_t kMaxCount = 1'000'000;

  explicit Evaluator(ModelFormat format) : format_(format) {}

  Scope& globals() { return globals_; }
  Algebra at(const Node& place) { return {place, budget_}; }
  bool is_in_function() const { return calls_ > 0; }
  bool is_known(std::string_view name, const Scope& scope) const;

  Matrix evaluate(const Node& node, const Scope& scope);
  Formula scalar(const Node& node, const Scope& scope);

  // These throw unless the value is constant and defined.
  Number number(const Node& node, const Scope& scope);
  Number number(const Node& place, const Formula& formula);
  std::int64_t integer(const Node& node, const Scope& scope);
  Size size(const Node& shape, const Scope& scope);
  Counter counter(const Node& loop, const Scope& scope);

  // Reads the body once, so that a fault is reported even if nothing calls the function.
  void define_function(const Node& function);

 private:
  Matrix dispatch(const Node& node, const Scope& scope);
  Formula numeral(const Node& node);
  Matrix named(const Node& node, const Scope& scope);
  Matrix whole_family(const Node& name, const Elements& elements);
  Matrix family_part(const Node& name, const Node& subscript, const Elements& elements,
                     const Scope& scope);
  Matrix chain(const Node& node, const Scope& scope);
  Matrix concatenate(const Node& node, const Scope& scope);
  Matrix sum(const Node& node, const Scope& scope);
  Matrix call(const Node& node, const Scope& scope);
  Matrix apply(const Node& function, const Node& place, std::span<const Matrix> arguments);
  Matrix select(const Matrix& matrix, const Node& place, std::span<const Node> indices,
                std::int64_t first, const Scope& scope);
  Formula constant_form(const Node& node, const Scope& scope);

  ModelFormat format_;
  Scope globals_;
  Budget budget_;
  std::size_t depth_ = 0;
  std::size_t calls_ = 0;
  std::unordered_map<std::string_view, Formula> numerals_;
};

}  // namespace pav::models
