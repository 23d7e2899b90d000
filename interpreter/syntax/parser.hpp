#pragma once

#include <string_view>
#include <vector>

#include "interpreter/syntax/tree.hpp"

namespace pav {

// Each throws a `ScriptError` at the first fault.
std::vector<Statement> parse_script(const Source* source);
Expr parse_expression(const Source* source);
Type parse_type(const Source* source);

// Whether `text` stops in the middle of a statement, so that the REPL should read on.
bool is_unfinished(std::string_view text);

}  // namespace pav
