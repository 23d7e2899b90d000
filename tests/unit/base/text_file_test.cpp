#include "stdlib/base/text_file.hpp"

#include <doctest/doctest.h>
#include <unistd.h>

#include "stdlib/base/error.hpp"

namespace pav {
namespace {

using namespace std::string_literals;
using doctest::Contains;

std::string decode(const std::string& bytes) { return decode_text(bytes, "f.txt"); }

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

TEST_CASE("every encoding gives the same text") {
  const std::string expected = "é = 1 €\nx\n";
  CHECK(decode("é = 1 €\r\nx\r") == expected);
  CHECK(decode("\xEF\xBB\xBF" + expected) == expected);
  CHECK(decode("\xE9 = 1 \x80\r\nx\r\n\x1A") == expected);
  for (const bool big_endian : {false, true}) {
    CHECK(decode(utf16(u"\uFEFFé = 1 €\r\nx\r\n", big_endian)) == expected);
    CHECK(decode(utf16(u"é = 1 €\r\nx\r\n", big_endian)) == expected);
    CHECK(decode(utf16(u"𝕂 = ∀ x", big_endian)) == "𝕂 = ∀ x");
  }
  CHECK(decode("").empty());
}

TEST_CASE("what is not text is refused") {
  CHECK_THROWS_WITH_AS(decode("\177ELF\2\1\1\0\0\0\0"s), Contains("f.txt is not a text"), Error);
  CHECK_THROWS_WITH_AS(decode("\x89PNG\r\n\x1A\n"), Contains("not a text"), Error);
  CHECK_THROWS_WITH_AS(decode("\xFF\xFEx\0y"s), Contains("UTF-16"), Error);
  CHECK_THROWS_WITH_AS(decode("ε ∈ é\n\xE9"), Contains("line 2"), Error);
}

TEST_CASE("files that cannot be read are named") {
  CHECK_THROWS_WITH_AS(read_text_file("/", 100), "cannot read /: it is a directory", Error);
  CHECK_THROWS_WITH_AS(read_text_file("/no/such", 100), Contains("/no/such: No such"), Error);
  CHECK_THROWS_WITH_AS(read_text_file("/dev/zero", 1 << 20), Contains("limit of 1 MB"), Error);
}

TEST_CASE("a pipe is read to its end") {
  int ends[2];
  REQUIRE(pipe(ends) == 0);
  REQUIRE(write(ends[1], "a\r\nb", 4) == 4);
  close(ends[1]);
  CHECK(read_text_file("/dev/fd/" + std::to_string(ends[0]), 4) == "a\nb");
  close(ends[0]);
}

}  // namespace
}  // namespace pav
