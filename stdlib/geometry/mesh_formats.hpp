// The files of meshes: STL, OBJ, OFF and PLY.
#pragma once

#include <functional>
#include <string_view>

#include "stdlib/geometry/mesh.hpp"

namespace pav::geometry {

using TakeBytes = std::function<void(std::string_view)>;

// Each throws an `Error` that names the line, if there are lines, and the cause.
FaceList read_stl(std::string_view bytes);
FaceList read_obj(std::string_view bytes);
FaceList read_off(std::string_view bytes);
FaceList read_ply(std::string_view bytes);

struct MeshFormat {
  std::string_view extension;
  FaceList (*read)(std::string_view bytes);
  // Every coordinate reads back as the same double.
  void (*write)(const Mesh& mesh, const TakeBytes& take);
};

// By an extension in lower case, with its dot. Null if there is none.
const MeshFormat* mesh_format(std::string_view extension);

}  // namespace pav::geometry
