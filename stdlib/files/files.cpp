#include "stdlib/files/files.hpp"

#include <fmt/core.h>

#include <array>
#include <cctype>

#include "stdlib/base/error.hpp"
#include "stdlib/base/limits.hpp"
#include "stdlib/base/text_file.hpp"
#include "stdlib/files/formats.hpp"
#include "stdlib/files/output_file.hpp"

namespace pav {
namespace {

struct Format {
  std::string_view extension;
  std::string_view first_bytes;
  void (*write)(const Paving&, const ByteSink&);
  Paving (*read)(std::string_view);
};

constexpr std::array<Format, 4> kFormats{{{".pvg", kPvgMagic, write_pvg, read_pvg},
                                          {".npz", "PK\3\4", write_npz, read_npz},
                                          {".json", "{", write_json, read_json},
                                          {".csv", "", write_csv, read_csv}}};

const Format* format_named_by(const std::string& path) {
  const auto found = std::ranges::find(kFormats, extension_of(path), &Format::extension);
  return found == kFormats.end() ? nullptr : &*found;
}

const Format* format_starting(std::string_view bytes) {
  return &*std::ranges::find_if(
      kFormats, [&](const Format& format) { return bytes.starts_with(format.first_bytes); });
}

}  // namespace

std::string extension_of(const std::string& path) {
  const std::size_t dot = path.find_last_of("./");
  if (dot == std::string::npos || path[dot] != '.') return "";
  std::string extension = path.substr(dot);
  for (char& letter : extension) letter = std::tolower(static_cast<unsigned char>(letter));
  return extension;
}

bool names_a_format(const std::string& path) { return format_named_by(path) != nullptr; }

void save(const std::string& path, const Paving& paving) {
  const Format* format = format_named_by(path);
  if (format == nullptr) {
    throw Error(
        fmt::format("cannot save {}: the name must end in .pvg, .csv, .json or .npz; or for a "
                    "mesh, in .stl, .obj, .off or .ply",
                    path));
  }
  for (const Subpaving& part : paving.parts) {
    if (!part.empty() && part.axes()->dimension() == 0) {
      throw Error(fmt::format("cannot save {}: a box has no axes", path));
    }
  }
  replace_file(path, [&](const ByteSink& sink) { format->write(paving, sink); });
}

Paving load(const std::string& path) {
  const std::string bytes = read_file(path, kMaxPavingFileBytes);
  const Format* format = format_named_by(path);
  try {
    if (bytes.empty()) throw Error("the file is empty");
    return (format != nullptr ? format : format_starting(bytes))->read(bytes);
  } catch (const Error& error) {
    throw Error(fmt::format("cannot load {}: {}", path, error.what()));
  }
}

}  // namespace pav
