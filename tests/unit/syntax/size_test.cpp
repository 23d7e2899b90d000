// Inputs so large that recursion, backtracking or a quadratic pass would crash or never end.
#include <doctest/doctest.h>

#include <random>

#include "interpreter/syntax/parser.hpp"
#include "stdlib/base/limits.hpp"
#include "tests/unit/syntax/show.hpp"

namespace pav::testing {
namespace {

constexpr std::size_t kLong = 50'000;

bool is_too_deep(const std::string& text) {
  return show_script(text).find("nested too deeply") != std::string::npos;
}

std::size_t count_operands(const std::string& text) {
  const Source source{"", text};
  return parse_script(&source).at(0).expr.operands.size();
}

TEST_CASE("nesting is accepted up to the limit, and refused beyond it") {
  const std::pair<const char*, const char*> shapes[] = {{"(", ")"},
                                                        {"(1 + 2 * ", ")"},
                                                        {"f<", ">"},
                                                        {"f(", ")"},
                                                        {"t[", "]"},
                                                        {"[0, ", "]"},
                                                        {"-", ""},
                                                        {"not ", ""},
                                                        {"a^", ""},
                                                        {"f . ", ""},
                                                        {"fn a -> ", ""},
                                                        {"let a = ", " in a"},
                                                        {"if a then b else ", ""}};
  for (const auto& shape : shapes) {
    const auto nest = [&](std::size_t depth) {
      return repeated(shape.first, depth) + "x" + repeated(shape.second, depth);
    };
    CAPTURE(nest(1));
    CHECK_FALSE(show_script(nest(kMaxNesting)).starts_with("1:"));
    CHECK(is_too_deep(nest(kMaxNesting + 1)));
    CHECK(is_too_deep(nest(kLong)));
  }
  CHECK(is_too_deep(repeated("(", kLong) + "x" + repeated(")", kLong) + " = 1"));
  CHECK(is_too_deep("f :: " + repeated("NUM -> ", kLong) + "NUM"));
  CHECK(is_too_deep("t" + repeated("[1]", kLong)));
}

TEST_CASE("long flat lists stay flat") {
  CHECK(count_operands("x" + repeated(" + x", kLong)) == kLong + 1);
  CHECK(count_operands("(" + repeated("x, ", kLong) + ")") == kLong);
  CHECK(count_operands(repeated("f<", kLong) + "x") == kLong + 1);
  CHECK(count_operands("f" + repeated("\n x", kLong)) == kLong + 1);
  CHECK(count_operands("f" + repeated("(x)", kLong)) == kLong + 1);
  CHECK(count_operands("let " + repeated("a = 1; ", kLong) + "in a") == kLong + 1);
}

TEST_CASE("any soup of tokens gives a tree, or an error inside the text") {
  const char* const pieces[] = {
      "a",     "f",    "1",    ".5",     "\"",     "_",    " ",     " ",     " ",    "\n", "\n ",
      "(",     ")",    "[",    "]",      "<",      ">",    "⟨",     "⟩",     ",",    ";",  "=",
      ">=",    "::",   "->",   "..",     ".",      "-",    "^",     "*",     "/",    "\\", "\xe2",
      " let ", " in ", " if ", " then ", " else ", " fn ", " for ", " not ", "var ", "NUM"};
  std::mt19937 random(1);
  for (int round = 0; round < 20'000; ++round) {
    Source source{"soup", ""};
    for (auto count = random() % 12; count > 0; --count)
      source.text += pieces[random() % std::size(pieces)];
    try {
      parse_script(&source);
    } catch (const ScriptError& error) {
      CAPTURE(source.text);
      REQUIRE(error.span.begin <= error.span.end);
      REQUIRE(error.span.end <= source.text.size());
      REQUIRE(render(error).starts_with("soup:"));
    }
  }
}

}  // namespace
}  // namespace pav::testing
