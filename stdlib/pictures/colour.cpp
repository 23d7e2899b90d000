#include "stdlib/pictures/colour.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "stdlib/base/error.hpp"
#include "stdlib/files/text.hpp"

namespace pav {

Colour Colour::parse(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, Colour>, 11> kNames{{{"blue", kPalette[0]},
                                                                        {"orange", kPalette[1]},
                                                                        {"green", kPalette[2]},
                                                                        {"purple", kPalette[3]},
                                                                        {"cyan", kPalette[4]},
                                                                        {"red", kPalette[5]},
                                                                        {"yellow", kPalette[6]},
                                                                        {"black", of(0)},
                                                                        {"white", kPaper},
                                                                        {"gray", of(0xbbbbbb)},
                                                                        {"grey", of(0xbbbbbb)}}};
  std::string names;
  for (const auto& [name, colour] : kNames) {
    if (name == text) return colour;
    names += fmt::format(", {}", name);
  }
  if (text.starts_with('#') && (text.size() == 4 || text.size() == 7)) {
    std::string digits;
    for (const char digit : text.substr(1)) digits.append(text.size() == 4 ? 2 : 1, digit);
    std::uint32_t rgb = 0;
    const char* const end = digits.data() + digits.size();
    if (std::from_chars(digits.data(), end, rgb, 16).ptr == end) return of(rgb);
  }
  throw Error(fmt::format("{} is not a colour; use \"#rrggbb\"{}", excerpt(text), names));
}

Colour Colour::mixed(Colour other, double share) const {
  const auto mix = [&](int a, int b) {
    return static_cast<std::uint8_t>(std::lround(a + (b - a) * share));
  };
  return {mix(red, other.red), mix(green, other.green), mix(blue, other.blue)};
}

std::string Colour::hex() const { return fmt::format("#{:02x}{:02x}{:02x}", red, green, blue); }

}  // namespace pav
