#include <utility>

#include "interpreter/models/scanner.hpp"
#include "interpreter/models/tree.hpp"

namespace pav {
namespace models {
namespace {

bool opens_settings(std::string_view word) {
  return is_one_of(word, kSplitWords) || is_one_of(word, "consistency output time");
}

bool opens_section(std::string_view word) {
  return is_one_of(word, kConstantsWords) || is_one_of(word, kVariablesWords) ||
         is_one_of(word, kConstraintsWords) || opens_settings(word) ||
         is_one_of(word, "aliases functions objectives function minimize");
}

// A script may define `constants` or `time`, but it has no semicolon before its first `let`.
bool is_model(Scanner scanner) {
  std::string_view token = scanner.next();
  if (!opens_section(token)) return false;
  bool saw_semicolon = false;
  bool saw_problem = false;
  for (; !token.empty(); token = scanner.next()) {
    if (!saw_semicolon && (token == "let" || token == "\"")) return false;
    saw_semicolon = saw_semicolon || token == ";";
    saw_problem = saw_problem || is_one_of(token, kVariablesWords) ||
                  is_one_of(token, kConstraintsWords) || is_one_of(token, "return");
    if (saw_semicolon && saw_problem) return true;
  }
  return false;
}

// What has been seen that only one format writes.
struct Evidence {
  bool realpaver04 = false;
  bool realpaver11 = false;
  bool in_variables = false;
  bool in_constraints = false;

  // For a Minibex file that has lost its `end`: it puts semicolons between declarations.
  bool at_bare_statement = false;
  bool saw_bare_declaration = false;

  void note_statement(std::string_view word) {
    in_variables = is_one_of(word, kVariablesWords);
    in_constraints = is_one_of(word, kConstraintsWords);
    at_bare_statement = !opens_section(word);
    realpaver04 = realpaver04 || opens_settings(word);
    realpaver11 = realpaver11 || is_one_of(word, "aliases functions objectives");
  }

  void note(std::string_view previous, std::string_view token) {
    if (previous != ";" && std::exchange(at_bare_statement, false)) {
      saw_bare_declaration = saw_bare_declaration || is_one_of(token, "in [ ; , =");
    }
    realpaver04 = realpaver04 || token == "@" || token == "$" || token == ".." ||
                  (in_constraints && token == "=");
    realpaver11 = realpaver11 || token == "==" || token == "->" || token == "{" || token == "|" ||
                  (token == "inf" && (previous == "+" || previous == "-")) ||
                  (token == "in" && previous == "integer") || (token == "tol" && previous == "]") ||
                  (previous == "binary" && (token == "," || token == ";") && in_variables);
  }
};

ModelFormat format_of(Scanner scanner) {
  Evidence evidence;
  std::string_view previous = ";";
  for (std::string_view token; !(token = scanner.next()).empty(); previous = token) {
    if (previous == ";") {
      if (is_one_of(token, "end for function minimize")) return ModelFormat::Minibex;
      evidence.note_statement(token);
    }
    evidence.note(previous, token);
  }
  if (is_one_of(previous, "end")) return ModelFormat::Minibex;
  if (evidence.realpaver11) return ModelFormat::RealPaver11;
  if (evidence.saw_bare_declaration) return ModelFormat::Minibex;
  return !evidence.realpaver04 && scanner.saw_comment("#") ? ModelFormat::RealPaver11
                                                           : ModelFormat::RealPaver04;
}

// `#1` is a number in Minibex, and starts a comment in RealPaver. Only the grammar can tell.
bool is_minibex_with_short_patterns(std::string_view text) {
  Scanner tokens(text, 1);
  if (!is_model(tokens) || format_of(tokens) != ModelFormat::Minibex) return false;
  std::string_view token = tokens.next();
  while (!token.empty() && token != "#") token = tokens.next();
  if (token.empty()) return false;
  try {
    const Source source{"", std::string(text)};
    parse(&source, ModelFormat::Minibex);
    return true;
  } catch (const ScriptError&) {
    return false;
  }
}

}  // namespace
}  // namespace models

std::optional<ModelFormat> recognise_model(std::string_view text) {
  const models::Scanner tokens(text);
  const std::optional<ModelFormat> format =
      models::is_model(tokens) ? std::optional(models::format_of(tokens)) : std::nullopt;
  if (format != ModelFormat::Minibex && models::is_minibex_with_short_patterns(text))
    return ModelFormat::Minibex;
  return format;
}

std::optional<ModelFormat> realpaver_version(std::string_view number) {
  if (number == "0.4") return ModelFormat::RealPaver04;
  if (number == "1.1") return ModelFormat::RealPaver11;
  return std::nullopt;
}

std::string_view name_of(ModelFormat format) {
  if (format == ModelFormat::Minibex) return "Minibex";
  return format == ModelFormat::RealPaver04 ? "RealPaver 0.4" : "RealPaver 1.1";
}

}  // namespace pav
