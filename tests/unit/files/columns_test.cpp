#include <doctest/doctest.h>

#include "stdlib/base/error.hpp"
#include "stdlib/base/text_file.hpp"
#include "stdlib/files/table.hpp"
#include "tests/unit/files/samples.hpp"
#include "tests/unit/files/table_text.hpp"

namespace pav {
namespace {

using doctest::Contains;

std::string chosen(std::string_view bytes,
                   const std::vector<std::string>& names = {"range", "time"}) {
  return testing::text_of(parse_columns(bytes, names));
}

TEST_CASE("columns are found by name, however the log was saved") {
  for (const char* text : {
           "time,range\n0,4.5\n1,4.25\n",
           "date;Time (s);id;Range (m);note\n1.3.2026;0;left;4,5;ok\n2.3.2026;1;;4,25;\n",
           "\xEF\xBB\xBFTIME [s],n,RANGE / m\r\n0,\"a, \"\"\r\nc\",\"4,5\"\r\n1,NA,\"4,25\"\r\n",
           "Range\n\nrange,10\ntime,range,version\ns,m,\n0,4.5,\"1,5\"\n,,\n1,4.25,#N/A\n",
           "\"Range\n(m/(1))\"\t Time\tremark\n4,5\t0\ta; b, c\n4,25\t1\n",
           "# time range\n0 4.5\n# a \"note\n# 7 7\n1   4.25\n",
           "Time (s)  name  Range (m)\n0  \"a b\"  4.5\n1  c  4.25\n",
           "#time [ns],range\n0,4.5,\n1,4.25,\n",
           "%time,range,gain\n0,4.5,2,\n1,4.25,2,\n",
           "#,time,range\n#1,0,4.5\n# checked\n#2,1,4.25\n",
           "sep=|\n|time|range\n0|0|4.5\n1|1|4.25\n",
           "Time,time,Range (ft),range\n7,0,7,4.5\n7,1,7,4.25\n",
       }) {
    INFO(std::string(text));
    CHECK(chosen(text) == "4.5 0/4.25 1/");
  }
}

TEST_CASE("the wrong cells are never read in silence") {
  CHECK(chosen("t (s),T\n0,20.5\n", {"t", "T"}) == "0 20.5/");
  CHECK_THROWS_WITH_AS(chosen("time,temp,range,status\n0,20.5,1.5,1\n1,2.5,1\n"),
                       Contains("line 3: the row has 3 cells"), Error);
  CHECK_THROWS_WITH_AS(chosen("id,time,range\n1,0,1\nMax,0,1\n"), Contains("row of totals"), Error);
  CHECK(chosen("name,time,range\nAda,0,1\nMax,2,3\n") == "1 0/3 2/");
}

TEST_CASE("one column is not confused with a title, or with part of another") {
  CHECK(chosen("Range (m)\n4,5\n", {"range"}) == "4.5/");
  CHECK(chosen("Range\nt,range\n0,1\n", {"range"}) == "1/");
  CHECK(chosen("time (s),range (m)\n2,5\n", {"time"}) == "2/");
  CHECK(chosen("t;R\xE9sistance (\xB5)\n0,5;1,125\n", {"R\u00C9SISTANCE"}) == "1.125/");
  CHECK_THROWS_WITH(chosen("t,max range\n0,1\n", {"range"}), Contains("no column \"range\""));
  CHECK_THROWS_WITH(chosen("max range\n1\n", {"range"}), Contains("line"));
  CHECK_THROWS_AS(chosen("Range\nt,r\n0,1\n", {"range"}), Error);
}

TEST_CASE("a log that could be misread is refused with its place") {
  CHECK_THROWS_WITH(chosen("Run 1\nday,time,rnage\nMay,0,1\n"),
                    R"(there is no column "range"; line 2 has "day", "time", "rnage")");
  CHECK_THROWS_WITH(chosen("0,1\n"), Contains("no header"));
  CHECK_THROWS_WITH(chosen("time,range\n"), Contains("no row of numbers"));
  CHECK_THROWS_WITH(chosen("time,range (m),range (ft)\n0,1,3\n"), Contains("ambiguous: column 2"));
  CHECK_THROWS_WITH(chosen("time,range,note\n0,4,5,\n"), Contains("line 2: the row has 4 cells"));
  CHECK_THROWS_WITH(chosen("day time range\nMay 4 0 1\n"), Contains("line 2: the row has 4"));
  CHECK_THROWS_WITH(chosen("time,range\n0\n"), Contains("line 2, column 2: the cell is blank"));
  CHECK_THROWS_WITH(chosen("id,time,range\na,NA,NA\nb,0,1\n"), Contains("line 2, column 3"));
  CHECK_THROWS_WITH(chosen("id,time,range\na,,\nb,0,1\n"), Contains("line 2, column 3"));
  CHECK_THROWS_WITH(chosen("id,time,range\na,0,1\n#b,1,2\n"), Contains("line 3: the row starts"));
  CHECK_THROWS_WITH(chosen("id,time,range\na,0,1\nTotal:,0,1\n"), Contains("line 3: it looks"));
  CHECK_THROWS_WITH(chosen("time;range\n0;1,234\n"), Contains("ambiguous"));
}

TEST_CASE("a saved table gives back its decimals, and refuses what is no table") {
  const ScratchFolder folder;
  const auto number = [](const char* numeral) { return *Number::parse(numeral); };
  const std::vector<std::string> header{"=a", "b, \"c\""};
  const Table table{{number("0.1"), number("-123456789.012345")},
                    {number("1.234"), number("7e-200")},
                    {-kInfinity, 1234.0}};
  for (const char* name : {"a.csv", "a.tsv"}) {
    save_table(folder / name, header, table);
    for (const Table& read : {read_table(folder / name), read_columns(folder / name, header)}) {
      CHECK(std::ranges::equal(read, table, [](const auto& a, const auto& b) {
        return std::ranges::equal(a, b, is_same_real);
      }));
    }
  }
  save_table(folder / "a.csv", {},
             {{evaluate(Op::Div, 1.0, 3.0), evaluate(Op::Sin, Number::pi())}});
  CHECK(read_file(folder / "a.csv", 100) == "0.3333333333333333,0\n");
  CHECK_THROWS_WITH(save_table(folder / "a.csv", {}, {{1.0, Number::spanning({1e-20, 2e-20})}}),
                    Contains("row 1, column 2"));
  CHECK_THROWS_WITH(save_table(folder / "a.csv", header, {{1.0}}), Contains("row 2 has a length"));
  CHECK_THROWS_WITH(save_table(folder / "a.pvg", {}, {{1.0}}), Contains(".csv, .tsv or .txt"));
}

}  // namespace
}  // namespace pav
