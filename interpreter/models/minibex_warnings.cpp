#include "interpreter/models/minibex_warnings.hpp"

#include "interpreter/models/scanner.hpp"

namespace pav::models {
namespace {

void check_bit_patterns(const Node& node, std::vector<ScriptError>& warnings) {
  const std::string_view text = node.text();
  if (node.kind == Kind::Numeral && text[0] == '#' && text.size() <= Scanner::kDigitsOfADouble &&
      text.find_first_not_of("#0") != std::string_view::npos) {
    warnings.emplace_back(node.span, fmt::format("{} is the double with those bits, which is "
                                                 "almost 0; a comment needs a space after its '#'",
                                                 text));
  }
  for (const Node& part : node.parts) check_bit_patterns(part, warnings);
}

// In `a, b, c in [0, 1]`, the domain is that of `c` alone.
void check_lists(std::span<const Node> statements, std::vector<ScriptError>& warnings) {
  const Node* first = nullptr;
  for (const Node& statement : statements) {
    if (statement.find(Kind::Listed) != nullptr) {
      if (first == nullptr) first = &statement;
      continue;
    }
    if (first != nullptr && statement.find(Kind::Domain) != nullptr) {
      warnings.emplace_back(
          (*first)[0].span,
          fmt::format("{} is unbounded: the domain after this list is that of {} alone",
                      (*first)[0].text(), statement[0].text()));
      warnings.back().notes = {
          "give each variable its own domain, or put ';' after one that has none"};
    }
    first = nullptr;
  }
}

}  // namespace

std::vector<ScriptError> minibex_warnings(std::span<const Node> statements) {
  std::vector<ScriptError> warnings;
  check_lists(statements, warnings);
  for (const Node& statement : statements) check_bit_patterns(statement, warnings);
  return warnings;
}

}  // namespace pav::models
