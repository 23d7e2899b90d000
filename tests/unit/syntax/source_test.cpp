#include "interpreter/syntax/source.hpp"

#include <doctest/doctest.h>

#include "tests/unit/syntax/show.hpp"

namespace pav::testing {
namespace {

ScriptError error_at(const std::string& before, const std::string& fault,
                     const std::string& after) {
  const Source* source = keep_source({"a.pav", before + fault + after});
  const auto begin = static_cast<std::uint32_t>(before.size());
  return {{source, begin, begin + static_cast<std::uint32_t>(fault.size())}, "wrong"};
}

TEST_CASE("an error shows its place, its line, a caret and its notes") {
  ScriptError error = error_at("one\nx = ", "two", " + 1\nthree");
  error.notes = {"a hint"};
  CHECK(render(error) == "a.pav:2:5: error: wrong\nx = two + 1\n    ^~~\nnote: a hint\n");
  CHECK(render(error, true).find("\x1b[") != std::string::npos);
}

TEST_CASE("the caret allows for tabs, combining marks and wide characters") {
  CHECK(render(error_at("\tC̄ 𝕂 日本 ", "語", "")) ==
        "a.pav:1:10: error: wrong\n\tC̄ 𝕂 日本 語\n\t         ^~\n");
}

TEST_CASE("a span may be empty, cross lines, or have no source") {
  CHECK(render(error_at("a +", "", "")) == "a.pav:1:4: error: wrong\na +\n   ^\n");
  CHECK(render(error_at("a ", "(b\nc)", "")) == "a.pav:1:3: error: wrong\na (b\n  ^~\n");
  CHECK(render(ScriptError({}, "wrong")) == "error: wrong\n");
}

TEST_CASE("control characters never reach the terminal") {
  CHECK(render(error_at("\x1b", "a", "\xff")) == "a.pav:1:2: error: wrong\n�a�\n ^\n");
}

TEST_CASE("a long line is cut to a window round the fault") {
  CHECK(render(error_at(repeated("é", 5000), "X", repeated("b", 5000))) ==
        "a.pav:1:5001: error: wrong\n..." + repeated("é", 60) + "X" + repeated("b", 99) + "...\n" +
            repeated(" ", 63) + "^\n");
}

}  // namespace
}  // namespace pav::testing
