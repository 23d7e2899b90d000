#include <fmt/core.h>

#include "stdlib/base/error.hpp"
#include "stdlib/geometry/mesh_formats.hpp"
#include "stdlib/geometry/mesh_text.hpp"

namespace pav::geometry {

// Only `v` and `f` bear on the shape. A face may name a vertex that comes later.
FaceList read_obj(std::string_view bytes) {
  MeshText text(bytes);
  FaceList faces;
  long highest = 0;
  while (text.next_line()) {
    const std::string_view keyword = text.word();
    if (is_keyword(keyword, "surf"))
      text.fail("this is a curved surface; export the part as a mesh of polygons");
    if (is_keyword(keyword, "v")) faces.vertices.push_back(text.vertex());
    if (!is_keyword(keyword, "f")) continue;
    for (std::size_t corners = 0; corners < 3 || text.has_word(); ++corners) {
      const std::string_view word = text.word();
      const long index = text.integer(word.substr(0, word.find('/')), "the number of a vertex");
      const long known = static_cast<long>(faces.vertices.size());
      if (index == 0 || index < -known)
        text.fail(fmt::format("there is no vertex {}; they count from 1, or back from -1", index));
      highest = std::max(highest, index);
      faces.corners.push_back(index < 0 ? known + index : index - 1);
    }
    faces.face_ends.push_back(faces.corners.size());
  }
  if (highest > static_cast<long>(faces.vertices.size())) {
    throw Error(
        fmt::format("a face has vertex {}, but there are only {}", highest, faces.vertices.size()));
  }
  return faces;
}

}  // namespace pav::geometry
