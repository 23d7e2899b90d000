#include <fmt/core.h>

#include <cstring>

#include "stdlib/base/error.hpp"
#include "stdlib/base/memory.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/geometry/mesh_formats.hpp"
#include "stdlib/geometry/mesh_text.hpp"

namespace pav::geometry {
namespace {

constexpr std::size_t kStlHeader = 84, kStlRecord = 50;

void add_corner(FaceList& faces, const MeshVertex& vertex) {
  faces.corners.push_back(faces.vertices.size());
  faces.vertices.push_back(vertex);
}

FaceList read_binary_stl(std::string_view bytes, std::size_t count) {
  require_memory(6.0 * sizeof(MeshVertex) * count, "this mesh");
  FaceList faces;
  for (std::size_t i = 0; i < count; ++i) {
    poll_abort();
    std::array<std::array<float, 3>, 4> fields;  // the normal comes first
    std::memcpy(fields.data(), bytes.data() + kStlHeader + i * kStlRecord, sizeof fields);
    for (const auto& [x, y, z] : std::span(fields).subspan(1)) {
      if (!is_coordinate(x) || !is_coordinate(y) || !is_coordinate(z))
        throw Error(fmt::format("triangle {} has a coordinate that is not finite", i + 1));
      add_corner(faces, {{x, y, z}});
    }
    faces.face_ends.push_back(faces.corners.size());
  }
  return faces;
}

// Normals are skipped, since programs leave them out, or write "nan" or "-1.#IND" there.
FaceList read_text_stl(std::string_view bytes) {
  MeshText text(bytes);
  FaceList faces;
  std::size_t corners = 0;
  for (std::string_view word; !(word = text.any_word()).empty();) {
    const auto is = [&](std::string_view keyword) { return is_keyword(word, keyword); };
    if (is("vertex")) {
      add_corner(faces, text.vertex());
      ++corners;
    } else if (is("endloop") || (is("endfacet") && corners > 0)) {
      if (corners < 3) text.fail(fmt::format("this facet has {} vertices, and needs 3", corners));
      faces.face_ends.push_back(faces.corners.size());
      corners = 0;
    } else if (corners > 0 && !is("end")) {
      text.fail_expecting("`vertex` or `endloop`", word);
    } else if (is("end")) {
      if (corners >= 3) faces.face_ends.push_back(faces.corners.size()), corners = 0;
    } else if (is("normal")) {
      for (int i = 0; i < 3; ++i) text.word();
    } else if (is_keyword(word.substr(0, 5), "solid") || is("endsolid") || is("color")) {
      // The name runs to the end of the line, unless all is on one line.
      while (text.has_word() && !is_keyword(text.word(), "facet")) continue;
    } else if (!is("facet") && !is("outer") && !is("loop") && !is("endfacet")) {
      text.fail_expecting("a word of STL, such as `facet`", word);
    }
  }
  if (corners > 0) text.fail_expecting("`endloop`", "");
  return faces;
}

// The count of a binary file has a zero byte, and its floats have others that no text has.
bool looks_binary(std::string_view bytes) {
  const std::string_view start = bytes.substr(0, 1000);
  const auto is_odd = [](unsigned char byte) { return byte != 0 && byte < '\t'; };
  if (std::ranges::any_of(start, is_odd)) return true;
  std::string letters;
  std::ranges::copy_if(start, std::back_inserter(letters), [](char byte) { return byte != 0; });
  for (std::size_t at = 0; at < letters.size(); ++at) {
    if (is_keyword(std::string_view(letters).substr(at, 5), "facet")) return false;
  }
  return letters.size() < start.size();
}

}  // namespace

// The header of a binary file often starts with "solid" too, so its size must tell.
FaceList read_stl(std::string_view bytes) {
  if (bytes.size() < kStlHeader) return read_text_stl(bytes);
  std::uint32_t count = 0;
  std::memcpy(&count, bytes.data() + kStlHeader - sizeof count, sizeof count);
  const std::size_t room = (bytes.size() - kStlHeader) / kStlRecord;
  const bool is_whole = (bytes.size() - kStlHeader) % kStlRecord == 0;
  if (!(is_whole && count == room) && !looks_binary(bytes)) return read_text_stl(bytes);
  if (count > room) {
    throw Error(fmt::format(
        "it is cut short, or is no STL file: its header counts {} triangles, and there are {}",
        count, room));
  }
  // A program that writes to a stream may leave the count at 0.
  if (count == 0 && is_whole) return read_binary_stl(bytes, room);
  const std::string_view rest = bytes.substr(kStlHeader + count * kStlRecord);
  if (rest.size() >= kStlRecord && rest.find_first_not_of('\0') != std::string_view::npos) {
    throw Error(fmt::format(
        "it is damaged, or is no STL file: its header counts {} triangles, and it has room for {}",
        count, room));
  }
  return read_binary_stl(bytes, count);
}

}  // namespace pav::geometry
