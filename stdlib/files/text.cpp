#include "stdlib/files/text.hpp"

#include <fmt/core.h>
#include <utf8proc.h>

#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <memory>

namespace pav {
namespace {

constexpr char32_t kReplacement = 0xFFFD;

// XML forbids the last two.
bool is_character(char32_t code) {
  return code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF) && code != 0xFFFE && code != 0xFFFF;
}

int continuation_bytes(char32_t code) {
  return code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
}

}  // namespace

std::u32string code_points(std::string_view utf8) {
  std::u32string result;
  for (std::size_t i = 0; i < utf8.size();) {
    const auto lead = static_cast<unsigned char>(utf8[i++]);
    const int wanted = lead < 0x80 ? 0 : lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
    char32_t code = lead & (0x7F >> wanted);
    int found = 0;
    for (; found < wanted && i < utf8.size() && (utf8[i] & 0xC0) == 0x80; ++found) {
      code = code << 6 | (utf8[i++] & 0x3F);
    }
    const bool is_valid = (lead & 0xC0) != 0x80 && found == wanted &&
                          continuation_bytes(code) == wanted && is_character(code);
    result += is_valid ? code : kReplacement;
  }
  return result;
}

std::string to_utf8(std::u32string_view code_points) {
  constexpr std::array kLeads{0x00, 0xC0, 0xE0, 0xF0};
  std::string text;
  for (char32_t code : code_points) {
    if (!is_character(code)) code = kReplacement;
    int rest = continuation_bytes(code);
    text += static_cast<char>(kLeads[rest] | code >> 6 * rest);
    while (rest-- > 0) text += static_cast<char>(0x80 | (code >> 6 * rest & 0x3F));
  }
  return text;
}

std::string printable(std::string_view text) {
  std::u32string codes = code_points(text);
  for (char32_t& code : codes) {
    if (code < ' ' || (code >= 0x7F && code < 0xA0)) code = ' ';
  }
  return to_utf8(codes);
}

std::string folded(std::string_view text) {
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> mapped(
      utf8proc_NFKC_Casefold(reinterpret_cast<const utf8proc_uint8_t*>(printable(text).c_str())),
      std::free);
  if (!mapped) throw std::bad_alloc();
  std::string words;
  for (const char letter : std::string_view(reinterpret_cast<const char*>(mapped.get()))) {
    if (letter != ' ' || (!words.empty() && words.back() != ' ')) words += letter;
  }
  if (words.ends_with(' ')) words.pop_back();
  return words;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t kMostBytes = 48;
  return '"' + printable(text.substr(0, kMostBytes)) + (text.size() > kMostBytes ? "...\"" : "\"");
}

std::string xml_escaped(std::string_view text) {
  std::string escaped;
  for (const char character : printable(text)) {
    switch (character) {
      case '&': escaped += "&amp;"; break;
      case '<': escaped += "&lt;"; break;
      case '>': escaped += "&gt;"; break;
      case '"': escaped += "&quot;"; break;
      default: escaped += character;
    }
  }
  return escaped;
}

std::string json_string(std::string_view text) {
  std::string escaped = "\"";
  for (const char character : printable(text)) {
    if (character == '<' || character == '>' || character == '&') {
      escaped += fmt::format("\\u{:04x}", static_cast<int>(character));
      continue;
    }
    if (character == '"' || character == '\\') escaped += '\\';
    escaped += character;
  }
  return escaped + '"';
}

std::string base64(std::string_view bytes) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t i = 0; i < bytes.size(); i += 3) {
    const std::string_view group = bytes.substr(i, 3);
    std::uint32_t bits = 0;
    for (std::size_t j = 0; j < group.size(); ++j) bits |= (group[j] & 0xFF) << (16 - 8 * j);
    for (std::size_t j = 0; j < 4; ++j) {
      text += j <= group.size() ? kDigits[bits >> (18 - 6 * j) & 63] : '=';
    }
  }
  return text;
}

void append_double(std::string& text, double x) {
  // Many readers take "-0" for an integer, and so lose its sign.
  if (x == 0 && std::signbit(x)) {
    text += "-0.0";
    return;
  }
  std::array<char, 32> digits;
  text.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), x).ptr);
}

}  // namespace pav
