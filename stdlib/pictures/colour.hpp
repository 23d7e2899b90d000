#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace pav {

struct Colour {
  std::uint8_t red = 0;
  std::uint8_t green = 0;
  std::uint8_t blue = 0;

  static constexpr Colour of(std::uint32_t rgb) {
    return {static_cast<std::uint8_t>(rgb >> 16), static_cast<std::uint8_t>(rgb >> 8),
            static_cast<std::uint8_t>(rgb)};
  }

  // From "#rrggbb", "#rgb" or a name. Throws an `Error` for anything else.
  static Colour parse(std::string_view text);

  // `share` of `other`, from 0 to 1, and the rest of this.
  Colour mixed(Colour other, double share) const;
  Colour outline() const { return mixed({}, 0.35); }
  std::string hex() const;
};

inline constexpr Colour kPaper = Colour::of(0xffffff);
inline constexpr Colour kInk = Colour::of(0x222222);
inline constexpr Colour kOutsideColour = Colour::of(0xe8eaed);

// Okabe and Ito's colours, which people with any common colour blindness can tell apart.
inline constexpr std::array kPalette{
    Colour::of(0x0072b2), Colour::of(0xe69f00), Colour::of(0x009e73), Colour::of(0xcc79a7),
    Colour::of(0x56b4e9), Colour::of(0xd55e00), Colour::of(0xf0e442), Colour::of(0x444444)};

}  // namespace pav
