// Images, with the very samples that their files hold: no gamma or colour profile is applied.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace pav {

struct Bitmap {
  std::size_t width = 0;
  std::size_t height = 0;
  std::size_t colours = 1;  // 1 for grey, or 3
  bool has_alpha = false;
  unsigned maximum = 255;  // a sample has two bytes, the high one first, if this needs them
  std::vector<std::uint8_t> bytes;  // from the top row down; a pixel is its colours, then its alpha

  std::size_t channels() const { return colours + (has_alpha ? 1 : 0); }
  std::size_t sample_bytes() const { return maximum > 255 ? 2 : 1; }
  std::size_t row_bytes() const { return width * channels() * sample_bytes(); }
  unsigned sample(std::size_t index) const {
    return maximum > 255 ? bytes[2 * index] << 8 | bytes[2 * index + 1] : bytes[index];
  }

  // Throws an `Error` if there are no pixels, or too many.
  void check_size() const;
  void allocate();
};

// Each takes any bytes at all, and throws an `Error` that gives the cause.
Bitmap read_bitmap(std::string_view bytes);
Bitmap read_png(std::string_view bytes);
Bitmap read_netpbm(std::string_view bytes);  // PBM, PGM or PPM

}  // namespace pav
