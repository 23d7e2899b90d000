// The wording of syntax errors: each function guesses what was meant, and throws a `ScriptError`.
#pragma once

#include <string>
#include <string_view>

#include "interpreter/syntax/token.hpp"

namespace pav::syntax {

// The token as it was typed, for a message.
std::string quoted(const Token& token);

// A character, or an operator of another language, that starts no token.
[[noreturn]] void reject_symbol(Span span, std::string_view symbol);

// `2x`.
[[noreturn]] void reject_numeral_suffix(Span span, std::string_view numeral,
                                        std::string_view suffix);

// `t.1` and `1.2.3`.
[[noreturn]] void reject_glued_fraction(Span span, const Token& before);

// `(a, b]`.
[[noreturn]] void reject_mismatch(const Token& opener, const Token& closer);

// The grammar wanted `expected` at `found`, in the tokens that start at `first`.
[[noreturn]] void reject_token(const Token* first, const Token* found, std::string_view expected);

}  // namespace pav::syntax
