// Finds what each name refers to, and writes it in the tree.
#pragma once

#include <functional>
#include <span>

#include "interpreter/check/scope.hpp"

namespace pav {

// Gives the names that the file of an `import` statement defines.
using Importer = std::function<const Names&(const Statement& import)>;

// A name means its latest definition so far. Failing that, it means a later function, a library
// name or, inside a function, a later value (see `is_first_library_name`). The statements' own
// names are added to `names`, where they hide the `earlier` ones. Throws a `ScriptError` at the
// first name that is unknown.
void resolve(std::span<Statement> statements, const Names& earlier, Names& names, Globals& globals,
             const Importer& importer);

// The Name patterns that a statement defines.
std::vector<const Pattern*> names_defined_by(const Statement& statement);

}  // namespace pav
