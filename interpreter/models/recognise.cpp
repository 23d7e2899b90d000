#include <utility>

#include "interpreter/models/lexical.hpp"
#include "interpreter/models/model.hpp"

namespace pav {
namespace models {
namespace {

// Cuts a text into words and symbols, without knowing its format.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(without_byte_order_mark(text)) {}

  // Empty at the end.
  std::string_view next() {
    skip_blanks();
    std::size_t length = std::max<std::size_t>(leading_word(rest_).size(), 1);
    for (const std::string_view pair : {"==", "<=", ">=", "->", ".."}) {
      if (rest_.starts_with(pair)) length = 2;
    }
    const std::string_view token = rest_.substr(0, length);
    rest_.remove_prefix(token.size());
    return token;
  }

  bool saw_hash_comment() const { return saw_hash_comment_; }

 private:
  // Minibex writes the bits of a double after a '#'.
  bool at_bit_pattern() const {
    if (!rest_.starts_with('#')) return false;
    const std::string_view word = leading_word(rest_.substr(1));
    return word == "0" ||
           (word.size() == 16 && word.find_first_not_of("0123456789abcdefABCDEF") == word.npos);
  }

  void skip_blanks() {
    while (!rest_.empty() && !at_bit_pattern()) {
      const std::size_t length = std::max(space_length(rest_), comment_length(rest_));
      if (length == 0) return;
      saw_hash_comment_ = saw_hash_comment_ || rest_[0] == '#';
      rest_.remove_prefix(std::min(length, rest_.size()));
    }
  }

  std::string_view rest_;
  bool saw_hash_comment_ = false;
};

bool opens_settings(std::string_view word) {
  return is_one_of(word, kSplitWords) || is_one_of(word, "consistency output time");
}

bool opens_section(std::string_view word) {
  return is_one_of(word, kConstantsWords) || is_one_of(word, kVariablesWords) ||
         is_one_of(word, kConstraintsWords) || opens_settings(word) ||
         is_one_of(word, "aliases functions objectives function minimize");
}

// A script may define `constants` or `time`, but it has no semicolon before its first `let`.
bool is_model(std::string_view text) {
  Scanner scanner(text);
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
  bool in_constraints = false;

  // For a Minibex file that has lost its `end`: it puts semicolons between declarations.
  bool at_bare_statement = false;
  bool saw_bare_declaration = false;

  void note_statement(std::string_view word) {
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
                  (token == "binary" && is_word_character(previous[0]));
  }
};

ModelFormat format_of(std::string_view text) {
  Scanner scanner(text);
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
  return !evidence.realpaver04 && scanner.saw_hash_comment() ? ModelFormat::RealPaver11
                                                             : ModelFormat::RealPaver04;
}

}  // namespace
}  // namespace models

std::optional<ModelFormat> recognise_model(std::string_view text) {
  if (!models::is_model(text)) return std::nullopt;
  return models::format_of(text);
}

std::string_view name_of(ModelFormat format) {
  if (format == ModelFormat::Minibex) return "Minibex";
  return format == ModelFormat::RealPaver04 ? "RealPaver 0.4" : "RealPaver 1.1";
}

}  // namespace pav
