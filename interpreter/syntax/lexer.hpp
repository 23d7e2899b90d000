#pragma once

#include <vector>

#include "interpreter/syntax/token.hpp"

namespace pav::syntax {

// The tokens of a source, laid out in statements, with their brackets matched.
std::vector<Token> tokenize(const Source* source);

}  // namespace pav::syntax
