#include "interpreter/syntax/unicode.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <new>

namespace pav::syntax {
namespace {

utf8proc_category_t category(char32_t code) {
  return utf8proc_category(static_cast<utf8proc_int32_t>(code));
}

const utf8proc_uint8_t* bytes_of(std::string_view text) {
  return reinterpret_cast<const utf8proc_uint8_t*>(text.data());
}

bool is_ascii(char32_t code) { return code < 0x80; }
bool is_subscript(char32_t code) { return code >= U'₀' && code <= U'₋'; }
bool is_prime(char32_t code) { return code == '\'' || (code >= U'′' && code <= U'‴'); }

}  // namespace

Character first_character(std::string_view text) {
  if (const char32_t byte = bytes_of(text)[0]; is_ascii(byte)) return {byte, 1};
  utf8proc_int32_t code = 0;
  const auto bytes = utf8proc_iterate(bytes_of(text), std::ssize(text), &code);
  if (bytes <= 0) return {kInvalidCharacter, 1};
  return {static_cast<char32_t>(code), static_cast<std::size_t>(bytes)};
}

bool is_blank(char32_t code) {
  if (is_ascii(code)) return code == ' ' || code == '\t' || code == '\r';
  return category(code) == UTF8PROC_CATEGORY_ZS;
}

bool starts_name(char32_t code) {
  if (is_ascii(code)) {
    return (code >= 'a' && code <= 'z') || (code >= 'A' && code <= 'Z') || code == '_';
  }
  const auto kind = category(code);
  return (kind >= UTF8PROC_CATEGORY_LU && kind <= UTF8PROC_CATEGORY_LO) ||
         kind == UTF8PROC_CATEGORY_NL;
}

bool continues_name(char32_t code) {
  if (starts_name(code) || is_prime(code) || is_subscript(code)) return true;
  if (is_ascii(code)) return code >= '0' && code <= '9';
  const auto kind = category(code);
  return kind >= UTF8PROC_CATEGORY_MN && kind <= UTF8PROC_CATEGORY_ND;
}

bool is_invisible(char32_t code) {
  const auto kind = category(code);
  return kind >= UTF8PROC_CATEGORY_ZL && kind <= UTF8PROC_CATEGORY_CF;
}

std::size_t display_width(char32_t code) {
  return utf8proc_charwidth(static_cast<utf8proc_int32_t>(code));
}

std::string normalize_name(std::string_view name) {
  if (std::ranges::all_of(name, [](unsigned char c) { return is_ascii(c); })) {
    return std::string(name);
  }
  utf8proc_uint8_t* composed = nullptr;
  const auto options = static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE);
  const auto size = utf8proc_map(bytes_of(name), std::ssize(name), &composed, options);
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(composed, std::free);
  if (size < 0) throw std::bad_alloc();
  return {composed, composed + size};
}

}  // namespace pav::syntax
