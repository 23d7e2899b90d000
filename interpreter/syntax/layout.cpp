#include "interpreter/syntax/layout.hpp"

#include "interpreter/syntax/mistakes.hpp"

namespace pav::syntax {

using enum TokenKind;

namespace {

TokenKind closer_of(TokenKind opener) {
  if (opener == OpenRound) return CloseRound;
  return opener == OpenSquare ? CloseSquare : CloseAngle;
}

Token end_marker(TokenKind kind, const Source* source, const Token* last) {
  const std::uint32_t end = last != nullptr ? last->span.end : 0;
  return {kind, false, false, {source, end, end}, {}};
}

}  // namespace

void Layout::add(Token token, bool at_margin) {
  if (at_margin && !tokens_.empty() && !continues_statement(token)) {
    open_.clear();
    tokens_.push_back(end_marker(EndOfStatement, token.span.source, last()));
  }
  if (token.kind == GreaterEqual && token.spelling() == ">=" && closes_parameters_of_definition()) {
    Token closer = token;
    closer.span.end = ++token.span.begin;
    close_parameters(closer);
    tokens_.push_back(std::move(closer));
    token.kind = Equal;
  }
  track(token);
  tokens_.push_back(std::move(token));
}

std::vector<Token> Layout::finish(const Source* source) && {
  if (innermost_is(Less) && last()->kind == Comma) tokens_[open_.back()].kind = OpenAngle;
  for (; !open_.empty(); open_.pop_back()) {
    const Token& token = tokens_[open_.back()];
    if (is_opener(token.kind)) {
      throw UnfinishedError(token.span, "this " + quoted(token) + " is never closed");
    }
  }
  tokens_.push_back(end_marker(EndOfText, source, last()));
  return std::move(tokens_);
}

bool Layout::innermost_is(TokenKind kind) const {
  return !open_.empty() && tokens_[open_.back()].kind == kind;
}

bool Layout::continues_statement(const Token& token) const {
  if (open_brackets_ > 0) return true;
  return innermost_is(Less) && (is_one_of(last()->kind, Less, Comma) || token.kind == Greater);
}

bool Layout::closes_parameters() const { return innermost_is(Less) && ends_operand(last()->kind); }

// As in `f<a>=a`, where `>=` is two tokens.
bool Layout::closes_parameters_of_definition() const {
  if (!closes_parameters()) return false;
  const std::size_t name = open_.back() - 1;
  return name == 0 || is_one_of(tokens_[name - 1].kind, EndOfStatement, Semicolon, Let);
}

void Layout::close_parameters(Token& token) {
  tokens_[open_.back()].kind = OpenAngle;
  token.kind = CloseAngle;
  open_.pop_back();
}

void Layout::close_bracket(const Token& closer) {
  if (open_brackets_ == 0)
    throw ScriptError(closer.span, "this " + quoted(closer) + " closes nothing");
  while (!is_opener(tokens_[open_.back()].kind)) open_.pop_back();
  const Token& opener = tokens_[open_.back()];
  if (closer_of(opener.kind) != closer.kind) reject_mismatch(opener, closer);
  open_.pop_back();
  --open_brackets_;
}

// When a `<` compares, it is itself a bare comparison inside the `<` before it.
void Layout::give_up_parameters() {
  while (innermost_is(Less)) open_.pop_back();
}

void Layout::track(Token& token) {
  switch (token.kind) {
    case OpenRound:
    case OpenSquare:
    case OpenAngle:
      ++open_brackets_;
      open_.push_back(tokens_.size());
      break;
    case CloseRound:
    case CloseSquare:
    case CloseAngle: close_bracket(token); break;
    case If:
    case Let: open_.push_back(tokens_.size()); break;
    case Else:
      give_up_parameters();
      if (innermost_is(If)) open_.pop_back();
      break;
    case In:
      if (innermost_is(Let)) open_.pop_back();
      break;
    case Less:
      if (token.is_glued && last()->kind == Name) {
        open_.push_back(tokens_.size());
      } else {
        give_up_parameters();
      }
      break;
    case Greater:
      if (closes_parameters()) {
        close_parameters(token);
      } else {
        give_up_parameters();
      }
      break;
    case And:
    case Or:
    case Equal:
    case DoubleEqual:
    case NotEqual:
    case LessEqual:
    case GreaterEqual:
    case Then:
    case For:
    case Semicolon: give_up_parameters(); break;
    default: break;
  }
}

}  // namespace pav::syntax
