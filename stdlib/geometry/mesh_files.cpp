#include "stdlib/geometry/mesh_files.hpp"

#include <fmt/core.h>

#include <utility>

#include "stdlib/base/error.hpp"
#include "stdlib/base/limits.hpp"
#include "stdlib/base/text_file.hpp"
#include "stdlib/files/files.hpp"
#include "stdlib/files/output_file.hpp"
#include "stdlib/geometry/mesh_formats.hpp"
#include "stdlib/geometry/solid.hpp"
#include "stdlib/geometry/surface.hpp"

namespace pav::geometry {

bool names_a_mesh(const std::string& path) { return mesh_format(extension_of(path)) != nullptr; }

std::shared_ptr<const Figure> read_solid(const std::string& path) {
  const MeshFormat* format = mesh_format(extension_of(path));
  if (format == nullptr)
    throw Error(fmt::format("cannot read {}: the name must end in .stl, .obj, .off or .ply", path));
  std::string bytes = read_file(path, kMaxMeshBytes);
  // A function that names the file is often called for many points in a row.
  thread_local std::pair<std::string, std::size_t> last_file;
  thread_local std::shared_ptr<const Figure> last_solid;
  const std::pair file(path, std::hash<std::string>()(bytes));
  if (last_solid && file == last_file) return last_solid;
  last_solid = nullptr;
  last_file = file;
  try {
    if (bytes.empty()) throw Error("the file is empty");
    Mesh mesh = mesh_of(format->read(std::exchange(bytes, {})));
    return last_solid = solid_of(std::move(mesh), "the solid of " + path);
  } catch (const Error& error) {
    throw Error(fmt::format("cannot read {} as a solid: {}", path, error.what()));
  }
}

void save_surface(const std::string& path, const Paving& paving) {
  replace_file(path, [&](const ByteSink& sink) {
    if (paving.parts.size() != 1) {
      throw Error(
          "a mesh is the surface of one set; give a part of the paving, such as `inside`, or "
          "`inside | boundary`");
    }
    mesh_format(extension_of(path))->write(surface_of(paving.parts[0]), sink);
  });
}

}  // namespace pav::geometry
