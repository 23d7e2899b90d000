// Settles, in one pass over the tokens, all that would make the grammar backtrack: where statements
// end, and which `<` and `>` are brackets. It also checks that brackets match.
#pragma once

#include <vector>

#include "interpreter/syntax/token.hpp"

namespace pav::syntax {

class Layout {
 public:
  // `at_margin` says that the token is the first of a line that is not indented.
  void add(Token token, bool at_margin);

  // The token added last, if any.
  const Token* last() const { return tokens_.empty() ? nullptr : &tokens_.back(); }

  std::vector<Token> finish(const Source* source) &&;

 private:
  bool innermost_is(TokenKind kind) const;
  bool continues_statement(const Token& token) const;
  bool closes_parameters() const;
  bool closes_parameters_of_definition() const;
  void close_parameters(Token& token);
  void close_bracket(const Token& closer);
  void give_up_parameters();
  void track(Token& token);

  std::vector<Token> tokens_;
  // The tokens that wait for an end, innermost last: brackets, `if`, `let`, and each `<` that may
  // yet turn out to open parameters.
  std::vector<std::size_t> open_;
  std::size_t open_brackets_ = 0;
};

}  // namespace pav::syntax
