#include "tests/unit/syntax/show.hpp"

#include "interpreter/syntax/parser.hpp"

namespace pav::testing {
namespace {

std::string show(const Expr& expr);

std::string show(Operator op) {
  constexpr const char* kSpellings[] = {
      "or", "and", "not", "=", "!=", "<", "<=", ">",   ">=", "in", "..",
      "|",  "\\",  "&",   "+", "-",  "*", "/",  "neg", "^",  "."};
  return kSpellings[static_cast<int>(op)];
}

std::string show(const Pattern& pattern) {
  if (pattern.kind == Pattern::Kind::Name) return pattern.name;
  if (pattern.kind == Pattern::Kind::Ignore) return "_";
  std::string text = "(tuple";
  for (const Pattern& item : pattern.items) text += " " + show(item);
  return text + ")";
}

std::string show(const FunctionDefinition& function) {
  std::string text = function.name.empty() ? "(fn" : "(fn:" + function.name;
  for (std::size_t i = 0; i < function.parameters.size(); ++i) {
    const std::string parameter = show(function.parameters[i]);
    text += i < function.angle_parameters ? " <" + parameter + ">" : " " + parameter;
  }
  return text + " -> " + show(function.body) + ")";
}

// The patterns come before the operands.
std::string show_list(const std::string& head, const Expr& expr) {
  std::string text = "(" + head;
  for (const Pattern& pattern : expr.patterns) text += " " + show(pattern);
  if (!expr.patterns.empty()) text += " :";
  for (const Expr& operand : expr.operands) text += " " + show(operand);
  return text + ")";
}

std::string show_chain(const Expr& expr) {
  std::string text = show(expr.operands.at(0));
  for (std::size_t i = 0; i < expr.operators.size(); ++i) {
    text += " " + show(expr.operators[i].op) + " " + show(expr.operands.at(i + 1));
  }
  return text;
}

std::string show(const Expr& expr) {
  switch (expr.kind) {
    case Expr::Kind::Number:
    case Expr::Kind::Name: return expr.text;
    case Expr::Kind::String: return "'" + expr.text + "'";
    case Expr::Kind::Unary: return show_list(show(expr.operators.at(0).op), expr);
    case Expr::Kind::Binary: return "(" + show_chain(expr) + ")";
    case Expr::Kind::Comparison: return "{" + show_chain(expr) + "}";
    case Expr::Kind::Apply: return show_list("apply", expr);
    case Expr::Kind::Index: return show_list("index", expr);
    case Expr::Kind::Tuple: return show_list("tuple", expr);
    case Expr::Kind::Interval: return show_list("interval", expr);
    case Expr::Kind::If: return show_list("if", expr);
    case Expr::Kind::Let: return show_list("let", expr);
    case Expr::Kind::Function: return show(*expr.function);
    case Expr::Kind::Comprehension: return show_list("for", expr);
    case Expr::Kind::Always: break;
  }
  return "always";
}

std::string show_declarations(const Statement& statement) {
  std::string text = statement.is_integer ? "int" : "var";
  for (const Declaration& declaration : statement.declarations) {
    text += " " + show(declaration.name);
    for (const Expr& end : declaration.index_range) text += ":" + show(end);
  }
  return text;
}

std::string show(const Statement& statement) {
  switch (statement.kind) {
    case Statement::Kind::Declare: return show_declarations(statement);
    case Statement::Kind::Bind:
      return "bind " + show(statement.pattern) + " " + show(statement.expr);
    case Statement::Kind::Define:
      return "define " + show(statement.pattern) + " " + show(statement.expr);
    case Statement::Kind::Signature:
      return show(statement.pattern) + " :: " + to_string(statement.type);
    case Statement::Kind::Import: return "import " + show(statement.expr);
    case Statement::Kind::Evaluate: break;
  }
  return show(statement.expr);
}

std::string show(const ScriptError& error) {
  const auto [line, column] = locate(error.span);
  return std::to_string(line) + ":" + std::to_string(column) + ": " + error.what();
}

}  // namespace

std::string show_script(const std::string& text) {
  const Source source{"test.pav", text};
  try {
    std::string shown;
    for (const Statement& statement : parse_script(&source)) {
      shown += (shown.empty() ? "" : "; ") + show(statement);
    }
    return shown;
  } catch (const ScriptError& error) {
    return show(error);
  }
}

std::string show_expression(const std::string& text) {
  const Source source{"test.pav", text};
  try {
    return show(parse_expression(&source));
  } catch (const ScriptError& error) {
    return show(error);
  }
}

std::string repeated(const std::string& text, std::size_t times) {
  std::string result;
  for (std::size_t i = 0; i < times; ++i) result += text;
  return result;
}

}  // namespace pav::testing
