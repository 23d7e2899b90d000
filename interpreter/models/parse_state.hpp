#pragma once

#include <string_view>
#include <vector>

#include "interpreter/models/tree.hpp"

namespace pav::models {

using Position = const char*;

// The text being parsed and the nodes built so far. A `bool` result says whether to go on.
class ParseState {
 public:
  struct Mark {
    Position position;
    std::size_t height;
    Position token_end;
  };

  ParseState(const Source* source, ModelFormat format);

  // Of the first token.
  Position start();
  Position end() const { return end_; }

  bool take_symbol(Position& at, std::string_view symbol);
  bool require_symbol(Position& at, std::string_view symbol);
  bool take_keyword(Position& at, std::string_view choices);
  bool is_format(Position&, ModelFormat format) { return format == format_; }
  bool fail_expecting(Position& at, std::string_view what);

  // Notes that a token ends here, and passes the spaces and comments after it.
  bool end_token(Position& at);

  Mark mark(Position at) const { return {at, stack_.size(), token_end_}; }
  bool undo(const Mark& mark);
  bool gather(Kind kind, const Mark& mark, std::size_t adopted);
  std::vector<Node> release() { return std::move(stack_); }

  void enter(Position at);
  void leave() { --depth_; }

 private:
  Span span(Position first, Position last) const;

  const Source* source_;
  ModelFormat format_;
  Position end_;
  Position token_end_ = nullptr;
  std::size_t depth_ = 0;
  std::vector<Node> stack_;
};

}  // namespace pav::models
