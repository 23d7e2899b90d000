// What the language needs to know about characters.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace pav::syntax {

struct Character {
  char32_t code;
  std::size_t bytes;
};

inline constexpr char32_t kInvalidCharacter = 0xFFFD;

// `text` is not empty. A byte that is not UTF-8 reads as `kInvalidCharacter`.
Character first_character(std::string_view text);

bool is_blank(char32_t code);
bool starts_name(char32_t code);
bool continues_name(char32_t code);

// Control and formatting characters, which a terminal does not show or, worse, obeys.
bool is_invisible(char32_t code);

// The cells that a terminal gives to the character.
std::size_t display_width(char32_t code);

// The one spelling of a name, however its accents were typed: Unicode's form NFC.
std::string normalize_name(std::string_view name);

}  // namespace pav::syntax
