#include "stdlib/files/formats.hpp"
#include "stdlib/files/npy.hpp"

#include <doctest/doctest.h>

#include <bit>
#include <random>

#include "stdlib/base/error.hpp"
#include "stdlib/files/binary.hpp"
#include "tests/unit/files/samples.hpp"

namespace pav {
namespace {

using doctest::Contains;

struct Codec {
  std::string name;
  void (*write)(const Paving&, const ByteSink&);
  Paving (*read)(std::string_view);

  std::string encode(const Paving& paving) const {
    std::string bytes;
    write(paving, [&](std::string_view piece) { bytes += piece; });
    return bytes;
  }
};
const Codec kPvg{"pvg", write_pvg, read_pvg};
const Codec kNpz{"npz", write_npz, read_npz};
const Codec kJson{"json", write_json, read_json};
const Codec kCsv{"csv", write_csv, read_csv};

std::vector<std::uint64_t> bits_of(const Subpaving& part) {
  std::vector<std::uint64_t> bits;
  part.for_each([&](std::span<const Interval> sides) {
    for (const auto [lo, hi] : sides) {
      bits.insert(bits.end(), {std::bit_cast<std::uint64_t>(lo), std::bit_cast<std::uint64_t>(hi)});
    }
  });
  return bits;
}

void check_same(const Paving& loaded, const Paving& expected) {
  CHECK(loaded.is_tuple == expected.is_tuple);
  REQUIRE(loaded.parts.size() == expected.parts.size());
  for (std::size_t i = 0; i < loaded.parts.size(); ++i) {
    CHECK(loaded.parts[i].axes() == expected.parts[i].axes());
    CHECK(bits_of(loaded.parts[i]) == bits_of(expected.parts[i]));
  }
}

Subpaving awkward_boxes() {
  return boxes_on(axes_of({"x", "y"}), {{{-0.0, 0.0}, {0.0, -0.0}},
                                        {Interval::entire(), {kLargest, kInfinity}},
                                        {{-kSmallest, kSmallest}, {0.1, 1.234}},
                                        {{-0x1p63, 0x1p64}, {1e22, 1e23}}});
}

Subpaving random_boxes(std::size_t count) {
  std::mt19937_64 random(1);
  SubpavingBuilder builder(axes_of({"x", "y"}));
  while (builder.size() < count) {
    const auto a = std::bit_cast<double>(random());
    const auto b = std::bit_cast<double>(random());
    if (a <= b) builder.add(std::vector<Interval>{{a, b}, {-b, -a}});
  }
  return std::move(builder).finish();
}

TEST_CASE("every format gives back the very same bits") {
  const Subpaving boxes = awkward_boxes();
  const Subpaving none(boxes.axes());
  Variable::declare("whole", true);
  const Axes* odd =
      axes_of({"whole", "=1+1", "a,\"b\"", "</script>", "𝕂₁'", "'q", " p[1; 2]", "#"});
  const std::vector<Paving> pavings{{{boxes}, false},
                                    {{boxes}},
                                    {{none}, false},
                                    {{Subpaving()}, false},
                                    {{Subpaving(), Subpaving()}},
                                    {},
                                    {{none, boxes, none, random_boxes(5000), none, none}},
                                    {{none, none, none}},
                                    {{boxes_on(odd, {std::vector<Interval>(8, {1, 2})})}, false},
                                    {{diamond(), Subpaving(diamond().axes())}}};
  for (const Codec& codec : {kPvg, kNpz, kJson, kCsv}) {
    for (const Paving& paving : pavings) {
      INFO(codec.name, ' ', &paving - pavings.data());
      check_same(codec.read(codec.encode(paving)), paving);
    }
  }
}

TEST_CASE("parts keep their own axes, but share those of a CSV's header") {
  const Subpaving boxes = awkward_boxes();
  const Subpaving swapped = reordered(boxes, axes_of({"y", "x"}));
  const Paving mixed{{boxes, swapped, boxes_on(axes_of({"z"}), {{{0, 1}}}), diamond()}};
  for (const Codec& codec : {kPvg, kNpz, kJson}) check_same(codec.read(codec.encode(mixed)), mixed);
  CHECK_THROWS_WITH_AS(kCsv.encode(mixed), Contains("(x, y) do not match the axes (z)"), Error);
  CHECK_THROWS_AS(kCsv.encode({{boxes, diamond()}}), Error);
  check_same(read_csv(kCsv.encode({{boxes, swapped}})), {{boxes, boxes}});
}

TEST_CASE("a CSV is plain, and loads after a spreadsheet has had it") {
  const Subpaving box = boxes_on(axes_of({"x"}), {{{-kInfinity, 1.5}}});
  const Paving paving{{Subpaving(box.axes()), box, Subpaving(box.axes())}};
  CHECK(kCsv.encode(paving) == "part,x_lo,x_hi\n2,-inf,1.5\n3,nan,nan\n");
  check_same(read_csv("\xEF\xBB\xBFpart;x_lo;x_hi;\r\n3;;;\r\n;;;\r\n2;-inf;1,5;"), paving);
  check_same(read_csv("Run 1\n\"part\",\"x_lo\",\"x_hi\"\n2,-Inf,\"1,5E+00\"\n3,nan,nan\n"),
             paving);
  CHECK(kCsv.encode({{Subpaving(axes_of({"=a"}))}, false}) == "'=a_lo,'=a_hi\n");
}

TEST_CASE("data that is no subpaving is refused with its place") {
  CHECK_THROWS_WITH(read_csv("x_lo,x_hi\n0,1\n2,1\n"), Contains("line 3: x is [2, 1]"));
  CHECK_THROWS_WITH(read_csv("x_lo,x_hi\nnan,nan\n"), Contains("NaN"));
  CHECK_THROWS_WITH(read_csv("x_lo,x_hi\ninf,inf\n"), Contains("no real number"));
  CHECK_THROWS_WITH(read_csv("x_lo,x_hi\n0,1e999\n"), Contains("beyond the range"));
  CHECK_THROWS_WITH(read_csv("x_lo,x_hi\nNA,NA\n"), Contains("line 2"));
  CHECK_THROWS_WITH(read_csv("part,x_lo,x_hi\n1,0,NA\n"), Contains("line 2"));
  CHECK_THROWS_WITH(read_csv("x_lo,x_hi,x_lo,x_hi\n"), Contains("twice"));
  CHECK_THROWS_WITH(read_csv("x_lo,y_hi\n"), Contains("x_hi"));
  CHECK_THROWS_WITH(read_csv("part,x_lo,x_hi\n1e18,0,1\n"), Contains("whole number"));
  CHECK_THROWS_WITH(read_csv("t,y\n0,1\n"), Contains("`table`"));
  const auto part = [](const std::string& boxes) {
    return read_json(R"({"parts": [{"boxes": )" + boxes + R"(, "more": [{}], "axes": ["x"]}]})");
  };
  CHECK(std::bit_cast<std::uint64_t>(-0.0) == bits_of(part("[[[-0, 1]]]").parts[0])[0]);
  CHECK_THROWS_WITH(part("[[[0, 1]], [[1, 0]]]"), Contains("part 1: in box 2, x is [1, 0]"));
  CHECK_THROWS_WITH(part("[[[0, 1], [0, 1]]]"), Contains("do not match the axes"));
  CHECK_THROWS_WITH(part("[[[0, null]]]"), Contains("a bound must be"));
  CHECK_THROWS_WITH(read_json("{\"a\":" + std::string(100000, '[')), Contains("too deeply"));
}

TEST_CASE("a CSV is read as R and pandas write it again") {
  for (const char* text :
       {"\"part\",\"x_lo\",\"x_hi\"\n1,0.5,Inf\n2,NA,NA\n",
        "\"\",\"part\",\"x_lo\",\"x_hi\"\n\"1\",1,0.5,Inf\n\"2\",2,NA,NA\n",
        "\"\";\"part\";\"x_lo\";\"x_hi\"\n\"1\";1;0,5;Inf\n\"2\";2;NA;NA\n",
        ",part,x_lo,x_hi\n0,1,0.5,inf\n1,2,,\n", "part,x_lo,x_hi\n1,0.5,inf\n2,nan,nan"}) {
    const Paving paving = read_csv(text);
    CHECK(kCsv.encode(paving) == "part,x_lo,x_hi\n1,0.5,inf\n2,nan,nan\n");
    CHECK(!paving.may_be_cut_short);
  }
  const Paving unended = read_csv("x_lo,x_hi\n0,1.25");
  CHECK(kCsv.encode(unended) == "x_lo,x_hi\n0,1.25\n");
  CHECK(unended.may_be_cut_short);
}

TEST_CASE("NumPy arrays are read in either byte order") {
  using namespace std::string_literals;
  const auto number = [](const char* type, const std::string& item) {
    return NpyArray(npy_header(type, {}) + item).number(0);
  };
  CHECK(number(">f8", "\xBF\xF8\0\0\0\0\0\0"s) == -1.5);
  CHECK(number("<f8", "\0\0\0\0\0\0\xF8\xBF"s) == -1.5);
  CHECK(number(">f4", "\x3F\xC0\0\0"s) == 1.5);
  CHECK(number(">i2", "\xFF\xFE"s) == -2);
  CHECK(number(">u4", "\0\0\1\2"s) == 258);
  CHECK(number(">i8", "\0\0\0\0\0\0\1\2"s) == 258);
  CHECK_THROWS_WITH(number(">u8", "\xFF\0\0\0\0\0\0\1"s), Contains("too large"));
  CHECK(NpyArray(npy_header(">U2", {1}) + "\0\0\3\xB8\0\0\0\0"s).string(0) == "\u03B8");
}

TEST_CASE("a newer version is named as such") {
  std::string bytes = kPvg.encode({{awkward_boxes()}});
  bytes[kPvgMagic.size()] = 2;
  CHECK_THROWS_WITH(read_pvg(bytes), Contains("version 2"));
  CHECK_THROWS_WITH(read_json(R"({"version": 2, "parts": 0})"), Contains("version 2"));
}

TEST_CASE("every truncation, and every changed byte of a .pvg, is noticed") {
  const Paving paving{{awkward_boxes(), diamond()}};
  for (const Codec& codec : {kPvg, kNpz, kJson}) {
    const std::string bytes = codec.encode(paving);
    for (std::size_t size = 0; size + 1 < bytes.size(); ++size) {
      CHECK_THROWS_AS(codec.read(bytes.substr(0, size)), Error);
    }
  }
  std::string bytes = kPvg.encode(paving);
  for (char& byte : bytes) {
    byte ^= 1;
    CHECK_THROWS_AS(read_pvg(bytes), Error);
    byte ^= 1;
  }
}

TEST_CASE("damaged files give an error or valid boxes") {
  std::mt19937 random(2);
  for (const Codec& codec : {kPvg, kNpz, kJson, kCsv}) {
    for (int trial = 0; trial < 3000; ++trial) {
      std::string bytes = codec.encode({{trial % 2 == 0 ? awkward_boxes() : diamond()}});
      for (int i = 0; i <= trial % 3; ++i) {
        bytes[random() % bytes.size()] = trial % 5 == 0 ? '\xFF' : bytes[random() % bytes.size()];
      }
      if (codec.name == "pvg") {
        bytes.resize(bytes.size() - 4);
        put<std::uint32_t>(bytes, checksum(bytes));
      }
      try {
        for (const Subpaving& part : codec.read(bytes).parts) {
          part.for_each(
              [](auto sides) { REQUIRE(std::ranges::none_of(sides, &Interval::is_empty)); });
        }
      } catch (const Error&) {
        continue;
      }
    }
  }
}

}  // namespace
}  // namespace pav
