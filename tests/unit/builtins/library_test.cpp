#include <doctest/doctest.h>

#include <boost/algorithm/string/replace.hpp>
#include <set>
#include <sstream>

#include "interpreter/syntax/parser.hpp"
#include "stdlib/base/limits.hpp"
#include "stdlib/base/text_file.hpp"
#include "tests/unit/builtins/shared_session.hpp"

namespace pav {
namespace {

std::set<std::string> names_in_the_manual() {
  std::istringstream page(read_text_file(PAV_SOURCE_DIR "/docs/library.md", kMaxScriptBytes));
  std::set<std::string> names;
  for (std::string line; std::getline(page, line);) {
    if (!line.starts_with("### ")) continue;
    std::istringstream heading(line);
    for (std::string word; std::getline(heading, word, '`') && std::getline(heading, word, '`');)
      CHECK_MESSAGE(names.insert(word).second, word, " has two entries");
  }
  return names;
}

TEST_CASE("the library passes the check that scripts get") {
  std::vector<const Statement*> statements;
  for (const Statement& statement : shared_session().library_statements())
    statements.push_back(&statement);
  try {
    shared_session().check(statements);
  } catch (const ScriptError& error) {
    FAIL(render(error));
  }
}

TEST_CASE("a name that is newer than the first release never captures a script's own") {
  std::size_t first_names = 0;
  for (const auto& entry : shared_session().globals().library) {
    const std::string& name = entry.first;
    if (is_first_library_name(name)) {
      ++first_names;
      continue;
    }
    INFO(name);
    const Names before = shared_session().user_names();
    for (const char* script :
         {"f x = @ + x\n@ = 4\nf 3", "n = @ 3\n@ x = x + 4\nn", "f x = @ x\n@ x = x + 4\nf 3",
          "@ = 4\n@ + 3", "f x = length (variables @) + x\nvar @\nf 6"}) {
      shared_session().restore_user_names({});
      CHECK(as_integer(run_text(boost::replace_all_copy(std::string(script), "@", name))) == 7);
    }
    shared_session().restore_user_names(before);
  }
  CHECK(first_names == 141);  // none is added, and none is lost
}

TEST_CASE("the shelf knows just the names that its files define") {
  LibraryShelf shelf;
  const std::vector<std::string> listed = shelf.names();
  std::set<std::string> defined;
  for (const Statement& statement : shelf.take_all()) defined.insert(statement.pattern.name);
  CHECK(std::vector(defined.begin(), defined.end()) == listed);
}

TEST_CASE("each native signature can be read") {
  for (const auto& [name, index] : shared_session().globals().library) {
    const Source signature{name, std::string(shared_session().builtin_signature(index))};
    if (!signature.text.empty()) CHECK_NOTHROW(parse_type(&signature));
  }
}

TEST_CASE("the manual has an entry for each library name, and for no other") {
  std::set<std::string> documented = names_in_the_manual();
  std::string missing;
  for (const auto& entry : shared_session().globals().library) {
    if (documented.erase(entry.first) == 0) missing += entry.first + " ";
  }
  CHECK(missing == "");
  for (const std::string& name : documented) FAIL_CHECK("the library has no ", name);
}

}  // namespace
}  // namespace pav
