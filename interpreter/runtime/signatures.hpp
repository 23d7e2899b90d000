// Enforces signatures while a script runs.
#pragma once

#include "interpreter/runtime/value.hpp"
#include "interpreter/syntax/tree.hpp"

namespace pav {

// Any function has an arrow type here; `enforced` checks its calls.
bool has_type(const Value& value, const Type& type);

// `value`, made to check its arguments and results if it is a function. Throws an `Error` that
// names `name` and calls the value its `role` if it does not have the type, which must outlive it.
Value enforced(Value value, const Type& type, std::string_view name, std::string_view role);

Error signature_error(const Value& value, const Type& type, std::string_view name,
                      std::string_view role);

// The parts of a result whose boxes `enforced` counts, so that they must be built.
PartMask parts_counted_by(const Type& type);

}  // namespace pav
