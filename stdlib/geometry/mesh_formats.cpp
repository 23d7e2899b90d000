#include <fmt/format.h>

#include <bit>

#include "stdlib/base/stop.hpp"
#include "stdlib/geometry/mesh_formats.hpp"

namespace pav::geometry {
namespace {

static_assert(std::endian::native == std::endian::little);

class MeshOutput {
 public:
  explicit MeshOutput(const TakeBytes& take) : take_(take) {}

  template <class... Values>
  void print(fmt::format_string<Values...> format, Values&&... values) {
    fmt::format_to(fmt::appender(buffer_), format, std::forward<Values>(values)...);
    flush_if_full();
  }

  template <class Field>
  void put(const Field& field) {
    const auto* bytes = reinterpret_cast<const char*>(&field);
    buffer_.append(bytes, bytes + sizeof field);
    flush_if_full();
  }

  void flush() {
    poll_abort();
    take_({buffer_.data(), buffer_.size()});
    buffer_.clear();
  }

 private:
  void flush_if_full() {
    if (buffer_.size() > 1 << 16) flush();
  }

  const TakeBytes& take_;
  fmt::memory_buffer buffer_;
};

// Of a triangle that lies across an axis, as those of a surface do; else 0, which readers work out.
Point3 normal_of(const Mesh& mesh, const Triangle& triangle) {
  const Point3 &a = mesh[triangle[0]], &b = mesh[triangle[1]], &c = mesh[triangle[2]];
  Point3 normal{};
  for (std::size_t k = 0; k < 3; ++k) {
    if (a[k] == b[k] && a[k] == c[k])
      normal[k] = turn(seen_along(k, a), seen_along(k, b), seen_along(k, c));
  }
  return normal;
}

bool fits_floats(const MeshVertex& vertex) {
  return std::ranges::all_of(
      vertex.at, [](double x) { return std::abs(x) < 1e38 && static_cast<float>(x) == x; });
}

void write_binary_stl(const Mesh& mesh, MeshOutput& out) {
  out.print("{:80}", "Pav");
  out.put(static_cast<std::uint32_t>(mesh.triangles.size()));
  for (const Triangle& t : mesh.triangles) {
    for (const Point3& point : {normal_of(mesh, t), mesh[t[0]], mesh[t[1]], mesh[t[2]]}) {
      for (const double x : point) out.put(static_cast<float>(x));
    }
    out.put(std::uint16_t{0});
  }
}

void write_text_stl(const Mesh& mesh, MeshOutput& out) {
  out.print("solid pav\n");
  for (const Triangle& triangle : mesh.triangles) {
    out.print("facet normal {}\nouter loop\n", fmt::join(normal_of(mesh, triangle), " "));
    for (const VertexId vertex : triangle) out.print("vertex {}\n", fmt::join(mesh[vertex], " "));
    out.print("endloop\nendfacet\n");
  }
  out.print("endsolid pav\n");
}

// The binary form has only single precision, which would move the surface.
void write_stl(const Mesh& mesh, const TakeBytes& take) {
  MeshOutput out(take);
  (std::ranges::all_of(mesh.vertices, fits_floats) ? write_binary_stl : write_text_stl)(mesh, out);
  out.flush();
}

void write_obj(const Mesh& mesh, const TakeBytes& take) {
  MeshOutput out(take);
  for (const MeshVertex& vertex : mesh.vertices) out.print("v {}\n", fmt::join(vertex.at, " "));
  for (const auto& [a, b, c] : mesh.triangles) out.print("f {} {} {}\n", a + 1, b + 1, c + 1);
  out.flush();
}

void write_off(const Mesh& mesh, const TakeBytes& take) {
  MeshOutput out(take);
  out.print("OFF\n{} {} 0\n", mesh.vertices.size(), mesh.triangles.size());
  for (const MeshVertex& vertex : mesh.vertices) out.print("{}\n", fmt::join(vertex.at, " "));
  for (const Triangle& triangle : mesh.triangles) out.print("3 {}\n", fmt::join(triangle, " "));
  out.flush();
}

void write_ply(const Mesh& mesh, const TakeBytes& take) {
  MeshOutput out(take);
  out.print(
      "ply\nformat binary_little_endian 1.0\n"
      "element vertex {}\nproperty double x\nproperty double y\nproperty double z\n"
      "element face {}\nproperty list uchar int vertex_indices\nend_header\n",
      mesh.vertices.size(), mesh.triangles.size());
  for (const MeshVertex& vertex : mesh.vertices) out.put(vertex.at);
  for (const Triangle& triangle : mesh.triangles) out.put(std::uint8_t{3}), out.put(triangle);
  out.flush();
}

constexpr std::array<MeshFormat, 4> kMeshFormats{{{".stl", read_stl, write_stl},
                                                  {".obj", read_obj, write_obj},
                                                  {".off", read_off, write_off},
                                                  {".ply", read_ply, write_ply}}};

}  // namespace

const MeshFormat* mesh_format(std::string_view extension) {
  const auto* found = std::ranges::find(kMeshFormats, extension, &MeshFormat::extension);
  return found == kMeshFormats.end() ? nullptr : found;
}

}  // namespace pav::geometry
