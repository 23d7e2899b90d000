// The grammar's semantic actions. Finished pieces wait on stacks until a rule folds them into a
// node, so that the grammar has no attributes to copy and its stack frames stay small.
#pragma once

#include <vector>

#include "interpreter/syntax/token.hpp"
#include "interpreter/syntax/tree.hpp"

namespace pav::syntax {

// What a rule matched: its tokens, and the sizes of the stacks when it began.
struct Match {
  const Token* first;
  const Token* next;
  std::size_t expressions;
  std::size_t operators;
  std::size_t patterns;
  std::size_t types;

  Span span() const { return {first->span.source, first->span.begin, next[-1].span.end}; }
};

// What directly encloses an expression.
enum class Setting { Statement, LetBinding, Brackets };

class Builder {
 public:
  explicit Builder(const Token* first) : first_(first) {}

  Match begin(const Token* next) const {
    return {next, next, expressions_.size(), operators_.size(), patterns_.size(), types_.size()};
  }
  void push(OperatorAt op) { operators_.push_back(op); }
  void descend(const Token* next);
  void ascend() { --depth_; }
  [[noreturn]] void reject(const Token* found, const char* expected) const;

  // Conditions on the next token.
  bool allows_membership(const Token*) const { return setting != Setting::LetBinding; }
  bool at_binding(const Token* next) const;  // a pattern or the head of a function, then `=`
  bool at_suffix(const Token* next) const;
  bool at_argument(const Token* next) const;

  // Expressions.
  void atom(const Match& match);
  void unary(const Match& match);
  void binary(const Match& match);
  void comparison(const Match& match);
  void argument(const Match& match);
  void index(const Match& match);
  void bracketed(const Match& match);
  void no_filter(const Match& match);
  void interval(const Match& match);
  void conditional(const Match& match);
  void let(const Match& match);
  void lambda(const Match& match);
  void binding(const Match& match);

  // Patterns and types.
  void name_pattern(const Match& match);
  void tuple_pattern(const Match& match);
  void named_type(const Match& match);
  void tuple_type(const Match& match);
  void product_type(const Match& match);
  void arrow_type(const Match& match);

  // Statements.
  void declaration(const Match& match);
  void declare(const Match& match);
  void bind(const Match& match);
  void signature(const Match& match);
  void import_file(const Match& match);
  void evaluate(const Match& match);

  std::vector<Statement> take_statements() { return std::move(statements_); }
  Expr take_expression();
  Type take_type();

  Setting setting = Setting::Statement;

 private:
  struct Piece {
    Expr expr;
    Span extent;  // with the brackets round it
    std::size_t height = 1;
  };

  Expr& fold(Expr::Kind kind, const Match& match);
  void fold_type(Type::Kind kind, const Match& match);
  void extend(Expr::Kind kind, const Match& match);
  Statement& add_statement(Statement::Kind kind, const Match& match);

  const Token* first_;
  std::size_t depth_ = 0;
  std::vector<Piece> expressions_;
  std::vector<OperatorAt> operators_;
  std::vector<Pattern> patterns_;
  std::vector<Type> types_;
  std::vector<Declaration> declarations_;
  std::vector<Statement> statements_;
};

}  // namespace pav::syntax
