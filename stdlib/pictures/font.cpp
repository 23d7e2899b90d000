#include "stdlib/pictures/font.hpp"

#include <stb/stb_truetype.h>

#include <cmath>
#include <vector>

#include "stdlib/files/text.hpp"

namespace pav {
namespace {

const stbtt_fontinfo* font() {
  static const stbtt_fontinfo info = [] {
    stbtt_fontinfo loaded{};
    stbtt_InitFont(&loaded, pav_font_file, 0);
    return loaded;
  }();
  return &info;
}

float scale_for(double size) {
  return stbtt_ScaleForMappingEmToPixels(font(), static_cast<float>(size));
}

double advance(int code, float scale) {
  int width = 0;
  stbtt_GetCodepointHMetrics(font(), code, &width, nullptr);
  return width * scale;
}

}  // namespace

double text_width(std::string_view text, double size) {
  double width = 0;
  for (const char32_t code : code_points(printable(text))) width += advance(code, scale_for(size));
  return width;
}

void draw_text(std::string_view text, double size,
               const std::function<void(int, int, double)>& ink) {
  const float scale = scale_for(size);
  double pen = 0;
  for (const int code : code_points(printable(text))) {
    const auto shift = static_cast<float>(pen - std::floor(pen));
    int left = 0;
    int top = 0;
    int width = 0;
    int height = 0;
    unsigned char* shares = stbtt_GetCodepointBitmapSubpixel(font(), scale, scale, shift, 0, code,
                                                             &width, &height, &left, &top);
    for (int i = 0; shares != nullptr && i < width * height; ++i) {
      ink(static_cast<int>(pen) + left + i % width, top + i / width, shares[i] / 255.0);
    }
    stbtt_FreeBitmap(shares, nullptr);
    pen += advance(code, scale);
  }
}

}  // namespace pav
