#include "stdlib/files/bitmap.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "stdlib/base/error.hpp"
#include "stdlib/base/limits.hpp"
#include "stdlib/base/memory.hpp"

namespace pav {

void Bitmap::check_size() const {
  if (width == 0 || height == 0) throw Error("it has no pixels");
  if (std::max(width, height) > kMaxImageSide || width * height > kMaxImagePixels) {
    throw Error(fmt::format("it has {} by {} pixels, and the limits are {} in all and {} a side",
                            width, height, kMaxImagePixels, kMaxImageSide));
  }
}

void Bitmap::allocate() {
  require_memory(1.0 * height * row_bytes(), "the image");
  bytes.resize(height * row_bytes());
}

Bitmap read_bitmap(std::string_view bytes) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 6> kOthers{
      {{"\xFF\xD8\xFF", "JPEG"},
       {"BM", "BMP"},
       {"GIF8", "GIF"},
       {"II*", "TIFF"},
       {"MM", "TIFF"},
       {"RIFF", "WebP"}}};
  if (bytes.empty()) throw Error("the file is empty");
  if (bytes.starts_with("\x89PNG")) return read_png(bytes);
  for (const auto& [start, name] : kOthers) {
    if (bytes.starts_with(start)) throw Error(fmt::format("it is a {}; save it as PNG", name));
  }
  return read_netpbm(bytes);
}

}  // namespace pav
