#include <fmt/core.h>

#include "stdlib/geometry/mesh_formats.hpp"
#include "stdlib/geometry/mesh_text.hpp"

namespace pav::geometry {

// Colours, normals and texture coordinates follow on the same line, and are skipped.
FaceList read_off(std::string_view bytes) {
  MeshText text(bytes);
  std::string_view word = text.any_word();
  // The keyword may be missing, have a prefix, or run into the first count.
  const std::size_t prefix = std::min(word.find_first_not_of("STCN"), word.size());
  if (is_keyword(word.substr(prefix, 3), "off")) {
    word.remove_prefix(prefix + 3);
    if (word.empty()) word = text.any_word();
  }
  if (is_keyword(word, "binary")) text.fail("binary OFF is not supported; save it as text");
  const std::size_t vertex_count = text.count(word, "`OFF` and the number of vertices");
  const std::size_t face_count = text.count(text.any_word(), "the number of faces");

  FaceList faces;
  while (faces.vertices.size() < vertex_count) {
    text.next_line();
    faces.vertices.push_back(text.vertex());
  }
  while (faces.face_ends.size() < face_count) {
    text.next_line();
    for (std::size_t left = text.count(text.word(), "a face"); left > 0; --left) {
      const std::size_t index = text.count(text.word(), "the number of a vertex");
      if (index >= vertex_count)
        text.fail(fmt::format("there is no vertex {}; the {} count from 0", index, vertex_count));
      faces.corners.push_back(index);
    }
    faces.face_ends.push_back(faces.corners.size());
  }
  if (text.next_line())
    text.fail(fmt::format("there is more after the {} faces that the header counts", face_count));
  return faces;
}

}  // namespace pav::geometry
