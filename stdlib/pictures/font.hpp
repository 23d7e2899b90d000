// DejaVu Sans, which is built in, so that pictures come out the same on every machine.
#pragma once

#include <functional>
#include <string_view>

namespace pav {

double text_width(std::string_view text, double size);

// Calls `ink(x, y, share)` for each pixel of the text, from the left end of its baseline.
void draw_text(std::string_view text, double size,
               const std::function<void(int, int, double)>& ink);

// The bytes of the TrueType file.
extern "C" const unsigned char pav_font_file[];

}  // namespace pav
