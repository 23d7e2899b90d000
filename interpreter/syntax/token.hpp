#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "interpreter/syntax/source.hpp"

namespace pav::syntax {

enum class TokenKind : std::uint8_t {
  Name,
  Number,
  String,
  Underscore,
  // Keywords, from `Let` to `Import`.
  Let,
  In,
  If,
  Then,
  Else,
  Fn,
  For,
  And,
  Or,
  Not,
  Var,
  Int,
  Import,
  OpenRound,
  CloseRound,
  OpenSquare,
  CloseSquare,
  OpenAngle,  // `⟨`, or a `<` that opens parameters
  CloseAngle,
  Comma,
  Semicolon,
  Arrow,
  DoubleColon,
  Equal,
  DoubleEqual,
  NotEqual,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  DoubleDot,
  Bar,
  Backslash,
  Ampersand,
  Plus,
  Minus,
  Star,
  Slash,
  Caret,
  Dot,
  EndOfStatement,  // stands before a token in column 1
  EndOfText,
};

// A list of tokens ends with `EndOfText`, so any other token has one after it.
struct Token {
  TokenKind kind = TokenKind::EndOfText;
  bool is_glued = false;  // nothing separates it from the token before
  bool starts_line = false;
  Span span;
  std::string text;  // of a name, a numeral or a string

  std::string_view spelling() const {
    return std::string_view(span.source->text).substr(span.begin, span.end - span.begin);
  }
};

template <class... Kinds>
constexpr bool is_one_of(TokenKind kind, Kinds... kinds) {
  return ((kind == kinds) || ...);
}

constexpr bool is_opener(TokenKind kind) {
  using enum TokenKind;
  return is_one_of(kind, OpenRound, OpenSquare, OpenAngle);
}

constexpr bool is_closer(TokenKind kind) {
  using enum TokenKind;
  return is_one_of(kind, CloseRound, CloseSquare, CloseAngle);
}

constexpr bool ends_operand(TokenKind kind) {
  using enum TokenKind;
  return is_one_of(kind, Name, Number, String, Underscore) || is_closer(kind);
}

// A fault that more text could mend.
class UnfinishedError : public ScriptError {
 public:
  using ScriptError::ScriptError;
};

}  // namespace pav::syntax
