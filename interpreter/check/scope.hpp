// The names defined at the top level.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "interpreter/syntax/tree.hpp"

namespace pav {

// One definition. Defining a name again makes another, so earlier code keeps its meaning.
struct Global {
  std::string name;
  Span span;  // of the defining statement; it has no source for a native name
  const FunctionDefinition* function = nullptr;
  std::optional<Type> signature;
};

// From each name to its position among the globals.
using Names = std::map<std::string, std::uint32_t, std::less<>>;

struct Globals {
  std::deque<Global> definitions;
  Names library;
  std::vector<std::string> unread_names;  // the rest of the library, for suggesting a spelling

  std::uint32_t add(Global global) {
    definitions.push_back(std::move(global));
    return definitions.size() - 1;
  }
};

// Whether the library had this name in its first release. Only those come before a script's later
// definitions, so that a new name never changes an old script.
bool is_first_library_name(std::string_view name);

// How Pav writes what another language calls `foreign_name`, if that is known.
std::optional<std::string> translation_of(std::string_view foreign_name);

// The candidate that `name` is most likely a misspelling of, if any is near enough.
std::optional<std::string> closest_name(std::string_view name,
                                        const std::vector<std::string>& candidates);

}  // namespace pav
