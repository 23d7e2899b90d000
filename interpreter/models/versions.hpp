// Tells the two RealPavers apart. Pav reads the forms of either in both, but they bind a sign
// differently, so a file is read as the program that would accept it does.
#pragma once

#include "interpreter/models/tree.hpp"

namespace pav::models {

struct Reading {
  ModelFormat format;
  std::vector<Node> statements;
  std::vector<ScriptError> warnings;
};

// `guess` is for a file that mixes the forms of the two. Throws a `ScriptError`.
Reading parse_realpaver(const Source* source, ModelFormat guess);

}  // namespace pav::models
