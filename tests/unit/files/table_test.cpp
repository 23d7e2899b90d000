#include "stdlib/files/table.hpp"

#include <doctest/doctest.h>

#include <random>

#include "stdlib/base/error.hpp"
#include "tests/unit/files/table_text.hpp"

namespace pav {
namespace {

using doctest::Contains;

std::string shown(std::string_view bytes) { return testing::text_of(parse_table(bytes)); }

TEST_CASE("the ways to save one table all read the same") {
  for (const char* text : {
           "t,y\n1,0.5\n2,-1250.25\n",
           "1,.5\n2,-1.25025E+03",
           "\xEF\xBB\xBFt;y\r\n1;0,5\r\n2;-1250,25\r\n",
           "t\ty\n1\t0,5\n2\t\u22121\u00A0250,25\n",
           "t;y\n1;0,5\n2;-1.250,25\n",
           "t,y\n1,0.5\n2,\"-1,250.25\"\n",
           "\"t\",\"y, in \"\"m\"\"\nper s\"\n\"1\",\"0,5\"\n\"2\",\"-1250,25\"\n",
           "Run 7; cold, dry\n\nDate,2024\nt,y\ns,\xB5m\n1,0.5\n,\n\n2,-1250.25\n,\n",
           "2024 results;;;\n;t;y;\n;1;0,5;\n;2;-1250,25;\n",
           "Results\n1,0.5\n2,-1250.25\n",
           "sep=;\nt;y\n1;0.5\n2;-1250.25\n",
           "# t y\n  1    0.5\n# note\n  2 -1250.25 \n",
           "t , y\n1 ,\t0.5\u00A0\n+2 ,\t-1250.25\n",
           "t|y\n1|0.5\n2|-1'250.25\n",
       }) {
    INFO(text);
    CHECK(shown(text) == "1 0.5/2 -1250.25/");
  }
}

TEST_CASE("decimals are enclosed like literals") {
  const Number tenth = parse_table("t;y\n0,1;-inf\n")[0][0];
  CHECK(tenth.lo() == 0x1.9999999999999p-4);
  CHECK(tenth.hi() == 0x1.999999999999ap-4);
  CHECK(is_same_real(tenth, *Number::parse("0.1")));
}

TEST_CASE("other cells settle what one cell leaves open") {
  CHECK(shown("1,125;0,5\n") == "1.125 0.5/");
  CHECK(shown("1.125;1.000,5\n") == "1125 1000.5/");
  CHECK(shown("1.125,2\n") == "1.125 2/");
  CHECK(shown("a,b\n1,125\n") == "1 125/");
  CHECK(shown("a\n1.5\n2\n") == "1.5/2/");
  CHECK(shown("sep=;\na\n1,5\n2\n") == "1.5/2/");
}

TEST_CASE("what is ambiguous or missing is refused with its place") {
  const std::pair<const char*, const char*> cases[] = {
      {"t;y\n1;1,234\n", "line 2, column 2: \"1,234\" is ambiguous"},
      {"t;y\n1;1.234\n", "\"1.234\" is ambiguous"},
      {"t,y\n0.5,\"1,234\"\n", "\"1,234\" is ambiguous"},
      {"mass\n1,5\n2,25\n", "line 2: \"1,5\" is ambiguous"},
      {"t;y\n1;0,5\n2;0.5\n", "mixes decimal points and decimal commas"},
      {"t,y\n0,5,1,5\n", "line 2: the row has 4 cells, but line 1 has 2"},
      {"t,y\n1,2\n\n3\n", "line 4: the row has 1 cell,"},
      {"t,y\n1,\n3,4\n", "line 2: the row has 1 cell,"},
      {"t,y,z\n1,,2\n", "line 2, column 2: the cell is blank"},
      {"t,y\n1,2O\n3,4\n", "line 2, column 2: \"2O\" is not a number"},
      {"1,abc\n3,4\n", "line 1, column 2"},
      {"t,y\nNA,NA\n3,4\n", "line 2, column 1"},
      {"t,y\n#N/A,2\n3,4\n", "line 2, column 1"},
      {"t,y\n1,2\n#DIV/0!,2\n", "line 3, column 1"},
      {"t;y\n1;5%\n", "\"5%\" is not a number"},
      {"name,y\nA,1\nB,2\n", "line 2, column 1: \"A\""},
      {"t,y\n1,2\nt,y\n3,4\n", "line 3"},
      {"t,y\n1,\"2\n", "line 2: a quote is never closed"},
      {"t,y\n", "no row of numbers"},
      {"", "no row of numbers"},
      {"PK\3\4", "workbook"},
  };
  for (const auto& example : cases) {
    CHECK_THROWS_WITH_AS(parse_table(example.first), Contains(example.second), Error);
  }
}

TEST_CASE("any text gives an error or rows of one length") {
  constexpr std::string_view kAlphabet = "01234,,;;..\n\n\t \"e-a#";
  std::mt19937 random(3);
  for (int trial = 0; trial < 20000; ++trial) {
    std::string text(random() % 16, ' ');
    for (char& character : text) character = kAlphabet[random() % kAlphabet.size()];
    try {
      const Table table = parse_table(text);
      for (const auto& row : table) REQUIRE((!row.empty() && row.size() == table[0].size()));
    } catch (const Error&) {
      continue;
    }
  }
}

}  // namespace
}  // namespace pav
