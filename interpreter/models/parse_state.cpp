#include "interpreter/models/parse_state.hpp"

#include <cctype>
#include <iterator>

#include "interpreter/models/lexical.hpp"
#include "stdlib/base/limits.hpp"
#include "stdlib/base/stop.hpp"

namespace pav::models {

ParseState::ParseState(const Source* source, ModelFormat format)
    : source_(source), format_(format), end_(source->text.data() + source->text.size()) {}

Position ParseState::start() {
  Position at = without_byte_order_mark(source_->text).data();
  end_token(at);
  return at;
}

bool ParseState::take_symbol(Position& at, std::string_view symbol) {
  // The text ends in a null character, so there is always one to look at.
  if (*at != symbol[0] || !std::string_view(at, end_).starts_with(symbol)) return false;
  at += symbol.size();
  return end_token(at);
}

bool ParseState::require_symbol(Position& at, std::string_view symbol) {
  return take_symbol(at, symbol) || fail_expecting(at, fmt::format("'{}'", symbol));
}

bool ParseState::take_keyword(Position& at, std::string_view choices) {
  const std::string_view word = leading_word({at, end_});
  if (word.empty() || !is_one_of(word, choices)) return false;
  at += word.size();
  return end_token(at);
}

bool ParseState::fail_expecting(Position& at, std::string_view what) {
  constexpr std::size_t kMostShown = 40;
  if (at == end_) {
    throw ScriptError(span(token_end_, token_end_),
                      fmt::format("expected {}, but the file ends", what));
  }
  const std::size_t length =
      std::clamp<std::size_t>(leading_word({at, end_}).size(), 1, kMostShown);
  const bool is_printable = *at > ' ' && *at <= '~';
  throw ScriptError(span(at, at + length),
                    fmt::format("expected {}, but found {}", what,
                                is_printable ? fmt::format("'{}'", std::string_view(at, length))
                                             : "a character that models do not use"));
}

bool ParseState::end_token(Position& at) {
  token_end_ = at;
  while (true) {
    while (const std::size_t space = space_length({at, end_})) at += space;
    const bool is_bit_pattern = format_ == ModelFormat::Minibex && *at == '#' &&
                                std::isxdigit(static_cast<unsigned char>(at[1])) != 0;
    const std::size_t length = is_bit_pattern ? 0 : comment_length({at, end_});
    if (length == 0) return true;
    if (length == std::string_view::npos) {
      throw ScriptError(span(at, at + 2), "this comment is never closed");
    }
    at += length;
  }
}

bool ParseState::undo(const Mark& mark) {
  while (stack_.size() > mark.height) stack_.pop_back();
  token_end_ = mark.token_end;
  return false;
}

bool ParseState::gather(Kind kind, const Mark& mark, std::size_t adopted) {
  const auto first = stack_.begin() + static_cast<std::ptrdiff_t>(mark.height - adopted);
  Node node{kind, span(mark.position, std::max(mark.position, token_end_)), {}};
  if (adopted > 0) node.span.begin = first->span.begin;
  node.parts.assign(std::make_move_iterator(first), std::make_move_iterator(stack_.end()));
  stack_.erase(first, stack_.end());
  stack_.push_back(std::move(node));
  return true;
}

void ParseState::enter(Position at) {
  poll_abort();
  if (++depth_ <= kMaxNesting) return;
  throw ScriptError(span(at, at), fmt::format("this is nested more than {} deep", kMaxNesting));
}

Span ParseState::span(Position first, Position last) const {
  const Position base = source_->text.data();
  return {source_, static_cast<std::uint32_t>(first - base),
          static_cast<std::uint32_t>(last - base)};
}

}  // namespace pav::models
