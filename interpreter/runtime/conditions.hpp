// `and`, `or`, `not` and `if`, on truth values and constraints.
#pragma once

#include <span>

#include "interpreter/runtime/value.hpp"

namespace pav {

// A truth value if a part settles it or all the parts are truth values, and otherwise a constraint.
// Throws `WrongType` if a part is neither.
Value junction_of(bool is_conjunction, std::span<const Value> parts);

// The same for `count` or more of the parts.
Value quorum_of(long count, std::span<const Value> parts);

// `if` on a constraint. Throws an `Error` unless the branches are alike.
Value choose_by_cases(const Constraint& condition, const Value& then, const Value& otherwise);

// Whether an `if` that gave this could have taken both its branches.
bool can_be_joined(const Value& branch);

// Whether a branch is a set or a function, or a tuple that holds one or only `empty`.
bool is_choice_of_sets(const Value& branch);

// The result of an `if` that has taken one branch on an undecided test of a set. Choosing between
// sets is what such a test is for; truth values stay undecided, and anything else gets a warning.
Value after_test_on_set(const Span& test, Value taken);

// `if` on an undecided condition, where both branches count. Nothing unless they are alike.
std::optional<Value> join_branches(Truth condition, const Value& then, const Value& otherwise);

}  // namespace pav
