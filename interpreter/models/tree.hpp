// The syntax tree that all model formats share.
#pragma once

#include <fmt/core.h>

#include <string_view>
#include <vector>

#include "interpreter/models/model.hpp"

namespace pav::models {

// Each comment gives a node's parts, or how it is written.
enum class Kind {
  // Leaves.
  Numeral,
  Name,
  Token,  // a relation, a bracket or a setting's value

  // Values.
  Negate,
  Abs,
  Chain,     // a value, then steps applied from the left: flat, so a long sum is not deep
  Call,      // name, arguments; also an element of a vector
  Sum,       // name, first, last, term
  Row,       // (a, b)
  Column,    // (a; b)
  Interval,  // [a, b]
  Ball,      // <centre, radius>
  Set,       // {a, b}
  Piece,     // interval, constraint
  Slice,     // first, last; or nothing for all
  Previous,  // pred a
  Next,      // succ a

  // Steps of a chain.
  Add,
  Subtract,
  Multiply,
  Divide,
  Raise,
  Transpose,
  Index,      // (i, j)
  Subscript,  // [i]

  // Constraints.
  Comparison,   // left, token, right
  Implication,  // guard, body
  Loop,         // name, first, last, constraints

  // Statements.
  Constant,  // name, shape, value
  Alias,     // name, value
  Variable,  // a name and any of the clauses below
  Function,  // name, parameters, aliases, result
  Constraints,
  Minimize,
  Maximize,
  Split,  // settings
  Consistency,
  Output,
  Time,  // token

  // Clauses.
  Shape,       // none, one or two sizes
  Family,      // first and last index
  Domain,      // value
  Bounds,      // bracket, lower, upper, bracket
  Tolerance,   // relative, absolute; or one, and the token R or A
  Parameters,  // name and shape by turns
  Setting,     // name, and perhaps a token
  Integer,
  Real,
  Binary,
  Hidden,
  Listed,  // a comma follows, and no domain
};

struct Node {
  Kind kind;
  Span span;
  std::vector<Node> parts;

  const Node& operator[](std::size_t i) const { return parts[i]; }
  std::size_t size() const { return parts.size(); }
  std::span<const Node> from(std::size_t first) const { return std::span(parts).subspan(first); }

  std::string_view text() const {
    return {span.source->text.data() + span.begin, span.end - span.begin};
  }

  const Node* find(Kind wanted) const {
    for (const Node& part : parts) {
      if (part.kind == wanted) return &part;
    }
    return nullptr;
  }
};

template <class... Arguments>
[[noreturn]] void fail(const Node& node, fmt::format_string<Arguments...> message,
                       Arguments&&... arguments) {
  throw ScriptError(node.span, fmt::format(message, std::forward<Arguments>(arguments)...));
}

// The statements of a file, in order.
std::vector<Node> parse(const Source* source, ModelFormat format);

}  // namespace pav::models
