// The file formats that docs/formats.md describes. A reader takes any bytes at all, and throws an
// `Error` that gives the cause; its caller names the file.
#pragma once

#include <cstdint>
#include <string_view>

#include "stdlib/files/paving.hpp"

namespace pav {

inline constexpr std::uint32_t kFormatVersion = 1;
inline constexpr std::string_view kPvgMagic = "\x89PVG\r\n\x1A\n";

void write_pvg(const Paving& paving, const ByteSink& sink);
void write_csv(const Paving& paving, const ByteSink& sink);
void write_json(const Paving& paving, const ByteSink& sink);
void write_npz(const Paving& paving, const ByteSink& sink);

Paving read_pvg(std::string_view bytes);
Paving read_csv(std::string_view bytes);
Paving read_json(std::string_view bytes);
Paving read_npz(std::string_view bytes);

}  // namespace pav
