#include "interpreter/syntax/builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "interpreter/syntax/mistakes.hpp"
#include "interpreter/syntax/type_names.hpp"
#include "stdlib/base/limits.hpp"

namespace pav::syntax {
namespace {

// Each level of brackets may hold operators of several precedences, and `t[i][j]...` grows a tree
// with no nesting at all. Later passes recurse over the tree, so its height has its own bound.
constexpr std::size_t kMaxHeight = 4 * kMaxNesting;

[[noreturn]] void reject_nesting(Span span) {
  throw ScriptError(
      span,
      fmt::format("this is nested too deeply (the limit is {} levels); give a part of it a name",
                  kMaxNesting));
}

[[noreturn]] void reject_indented(const Token& token) {
  throw ScriptError(token.span,
                    "this line is indented, so it continues the statement above; start a new "
                    "statement in column 1");
}

template <class T>
T pop(std::vector<T>& stack) {
  T top = std::move(stack.back());
  stack.pop_back();
  return top;
}

template <class T>
std::vector<T> pop_from(std::vector<T>& stack, std::size_t start) {
  std::vector<T> top(std::make_move_iterator(stack.begin() + start),
                     std::make_move_iterator(stack.end()));
  stack.erase(stack.begin() + start, stack.end());
  return top;
}

// Brackets round one item make a tuple only with a comma after it.
bool is_tuple(const Match& match, std::size_t items) {
  return items != 1 || match.next[-2].kind == TokenKind::Comma;
}

// The token after the pattern at `token`, or null if there is no pattern.
const Token* skip_pattern(const Token* token) {
  using enum TokenKind;
  const Token* const first = token;
  int depth = 0;
  do {
    if (is_one_of(token->kind, Name, Underscore, OpenRound) ||
        (token == first && token->kind == OpenAngle)) {
      if (token != first && ends_operand(token[-1].kind)) return nullptr;
    } else if (depth == 0 || !is_one_of(token->kind, Comma, CloseRound, CloseAngle)) {
      return nullptr;
    }
    depth += is_opener(token->kind) - is_closer(token->kind);
    ++token;
  } while (depth > 0);
  return token;
}

// A look at each line of a long statement must not read on into the later lines.
enum class Reach { Line, Statement };

bool starts_binding(const Token* token, Reach reach) {
  const bool takes_parameters = token->kind == TokenKind::Name;
  token = skip_pattern(token);
  while (takes_parameters && token != nullptr && token->kind != TokenKind::Equal) {
    if (reach == Reach::Line && token->starts_line) return false;
    token = skip_pattern(token);
  }
  return token != nullptr && token->kind == TokenKind::Equal;
}

}  // namespace

void Builder::descend(const Token* next) {
  if (depth_++ > kMaxNesting) reject_nesting(next[-1].span);
}

void Builder::reject(const Token* found, const char* expected) const {
  reject_token(first_, found, expected);
}

bool Builder::at_binding(const Token* next) const { return starts_binding(next, Reach::Statement); }

bool Builder::at_suffix(const Token* next) const {
  if (next->kind == TokenKind::OpenAngle) return true;
  return next->is_glued && is_opener(next->kind) && next[-1].kind != TokenKind::String;
}

bool Builder::at_argument(const Token* next) const {
  using enum TokenKind;
  if (!is_one_of(next->kind, Name, Number, String, OpenRound, OpenSquare, Underscore)) return false;
  // Taken as an argument, the start of the next binding would make its `=` a comparison.
  const bool is_suspect = next->starts_line || expressions_.back().expr.kind == Expr::Kind::Number;
  if (!is_suspect || setting == Setting::Brackets || !starts_binding(next, Reach::Line))
    return true;
  if (setting == Setting::LetBinding) {
    throw ScriptError(next->span, "missing `;` before this binding");
  }
  if (next->starts_line) reject_indented(*next);
  throw ScriptError(next->span, "missing `;` or a new line before this binding");
}

Expr& Builder::fold(Expr::Kind kind, const Match& match) {
  Piece node{{}, match.span()};
  node.expr.kind = kind;
  node.expr.span = node.extent;
  node.expr.operators = pop_from(operators_, match.operators);
  node.expr.patterns = pop_from(patterns_, match.patterns);
  node.expr.operands.reserve(expressions_.size() - match.expressions);
  for (std::size_t i = match.expressions; i < expressions_.size(); ++i) {
    node.height = std::max(node.height, expressions_[i].height + 1);
    node.expr.operands.push_back(std::move(expressions_[i].expr));
  }
  if (node.height > kMaxHeight) reject_nesting(node.extent);
  expressions_.resize(match.expressions);
  return expressions_.emplace_back(std::move(node)).expr;
}

// Joins the last piece to the one before it, as its argument or its index.
void Builder::extend(Expr::Kind kind, const Match& match) {
  Piece last = pop(expressions_);
  Piece& head = expressions_.back();
  if (kind == Expr::Kind::Index || head.expr.kind != Expr::Kind::Apply) {
    Expr node;
    node.kind = kind;
    node.operands.reserve(2);
    node.operands.push_back(std::move(head.expr));
    head.expr = std::move(node);
    ++head.height;
  }
  head.expr.operands.push_back(std::move(last.expr));
  head.extent.end = match.span().end;
  head.expr.span = head.extent;
  head.height = std::max(head.height, last.height + 1);
  if (head.height > kMaxHeight) reject_nesting(match.span());
}

void Builder::atom(const Match& match) {
  const Token& token = *match.first;
  Piece& piece = expressions_.emplace_back();
  piece.extent = piece.expr.span = token.span;
  piece.expr.text = token.text;
  if (token.kind == TokenKind::Number) {
    const std::optional<Number> number = Number::parse(token.text);
    if (!number) throw ScriptError(token.span, quoted(token) + " is not a number");
    piece.expr.kind = Expr::Kind::Number;
    piece.expr.number = *number;
  } else {
    piece.expr.kind = token.kind == TokenKind::Name ? Expr::Kind::Name : Expr::Kind::String;
  }
}

void Builder::unary(const Match& match) { fold(Expr::Kind::Unary, match); }

void Builder::binary(const Match& match) {
  if (operators_.size() > match.operators) fold(Expr::Kind::Binary, match);
}

void Builder::comparison(const Match& match) {
  if (operators_.size() > match.operators) fold(Expr::Kind::Comparison, match);
}

void Builder::argument(const Match& match) {
  const Expr& head = expressions_[match.expressions - 1].expr;
  if (head.kind == Expr::Kind::Number) {
    if (match.first->starts_line && setting == Setting::LetBinding) {
      throw ScriptError(match.first->span, "missing `in` before this line");
    }
    if (match.first->starts_line && setting == Setting::Statement) reject_indented(*match.first);
    const bool is_name = match.first->kind == TokenKind::Name;
    throw ScriptError(match.first->span,
                      fmt::format("a number is not a function; to multiply, write `{}*{}`",
                                  head.text, is_name ? match.first->spelling() : "(...)"));
  }
  extend(Expr::Kind::Apply, match);
}

void Builder::index(const Match& match) { extend(Expr::Kind::Index, match); }

void Builder::bracketed(const Match& match) {
  if (patterns_.size() > match.patterns) {
    std::vector<Expr>& operands = fold(Expr::Kind::Comprehension, match).operands;
    std::rotate(operands.begin(), operands.begin() + 1, operands.end());
  } else if (is_tuple(match, expressions_.size() - match.expressions)) {
    fold(Expr::Kind::Tuple, match);
  } else {
    expressions_.back().extent = match.span();
  }
}

void Builder::no_filter(const Match& match) {
  expressions_.emplace_back().expr.span = match.next[-1].span;
}

void Builder::interval(const Match& match) { fold(Expr::Kind::Interval, match); }
void Builder::conditional(const Match& match) { fold(Expr::Kind::If, match); }
void Builder::let(const Match& match) { fold(Expr::Kind::Let, match); }

void Builder::lambda(const Match& match) {
  Expr& node = fold(Expr::Kind::Function, match);
  node.function = std::make_shared<FunctionDefinition>();
  node.function->span = node.span;
  node.function->parameters = std::exchange(node.patterns, {});
  node.function->body = pop(node.operands);
}

// Leaves one pattern and its value.
void Builder::binding(const Match& match) {
  if (patterns_.size() == match.patterns + 1) return;
  Match after_name = match;
  ++after_name.patterns;
  lambda(after_name);
  FunctionDefinition& function = *expressions_.back().expr.function;
  function.name = patterns_.back().name;
  function.angle_parameters = match.first[1].kind == TokenKind::OpenAngle ? 1 : 0;
}

void Builder::name_pattern(const Match& match) {
  Pattern& pattern = patterns_.emplace_back();
  pattern.kind = match.first->kind == TokenKind::Name ? Pattern::Kind::Name : Pattern::Kind::Ignore;
  pattern.span = match.span();
  pattern.name = match.first->text;
}

void Builder::tuple_pattern(const Match& match) {
  if (!is_tuple(match, patterns_.size() - match.patterns)) return;
  Pattern tuple;
  tuple.kind = Pattern::Kind::Tuple;
  tuple.span = match.span();
  tuple.items = pop_from(patterns_, match.patterns);
  patterns_.push_back(std::move(tuple));
}

void Builder::named_type(const Match& match) {
  const std::optional<Type::Kind> kind = type_named(match.first->text);
  if (!kind) {
    throw ScriptError(match.span(), "unknown type " + quoted(*match.first) +
                                        "; the types are NUM, BOOL, STRING, VAR, FORMULA, "
                                        "CONSTRAINT, BOX, SUBP, PRECISION and ANY");
  }
  fold_type(*kind, match);
}

void Builder::fold_type(Type::Kind kind, const Match& match) {
  Type type{kind, pop_from(types_, match.types)};
  types_.push_back(std::move(type));
}

void Builder::tuple_type(const Match& match) {
  if (is_tuple(match, types_.size() - match.types)) fold_type(Type::Kind::Tuple, match);
}

void Builder::product_type(const Match& match) {
  if (types_.size() > match.types + 1) fold_type(Type::Kind::Tuple, match);
}

void Builder::arrow_type(const Match& match) {
  if (types_.size() > match.types + 1) fold_type(Type::Kind::Arrow, match);
}

Statement& Builder::add_statement(Statement::Kind kind, const Match& match) {
  Statement& statement = statements_.emplace_back();
  statement.kind = kind;
  statement.span = match.span();
  if (!patterns_.empty()) statement.pattern = pop(patterns_);
  if (!expressions_.empty()) statement.expr = take_expression();
  return statement;
}

void Builder::declaration(const Match& match) {
  Declaration& declared = declarations_.emplace_back();
  declared.name = pop(patterns_);
  for (Piece& end : pop_from(expressions_, match.expressions)) {
    declared.index_range.push_back(std::move(end.expr));
  }
}

void Builder::declare(const Match& match) {
  Statement& statement = add_statement(Statement::Kind::Declare, match);
  statement.declarations = std::exchange(declarations_, {});
  statement.is_integer = match.first->kind == TokenKind::Int;
}

void Builder::bind(const Match& match) {
  const auto& function = expressions_.back().expr.function;
  const bool is_definition = function != nullptr && !function->name.empty();
  if (is_definition && (function->name == "print" || function->name == "assert")) {
    throw ScriptError(
        match.first->span,
        fmt::format(
            "this would define a function named `{0}`; to compare, use brackets: `{0} (a = b)`",
            function->name));
  }
  add_statement(is_definition ? Statement::Kind::Define : Statement::Kind::Bind, match);
}

void Builder::signature(const Match& match) {
  add_statement(Statement::Kind::Signature, match).type = take_type();
}

void Builder::import_file(const Match& match) { add_statement(Statement::Kind::Import, match); }
void Builder::evaluate(const Match& match) { add_statement(Statement::Kind::Evaluate, match); }

Expr Builder::take_expression() { return pop(expressions_).expr; }
Type Builder::take_type() { return pop(types_); }

}  // namespace pav::syntax
