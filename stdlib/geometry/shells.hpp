// The connected parts of a mesh. What is found here is in floating point, and only refuses files.
#pragma once

#include <optional>

#include "stdlib/geometry/mesh.hpp"

namespace pav::geometry {

class Shells {
 public:
  explicit Shells(const Mesh& mesh);

  // Some numbers below it have no triangles.
  std::size_t count() const { return shell_of_.size(); }
  std::size_t of(VertexId vertex) const { return shell_of_[vertex]; }

  // These need a closed mesh whose neighbouring triangles face the same way.
  bool faces_out(std::size_t shell) const { return volumes_[shell] > 0; }
  bool is_empty(std::size_t shell) const {
    return std::abs(volumes_[shell]) <= 1e-10 * bulks_[shell];
  }

  // A vertex of a shell that lies in the material of others, and faces as they do.
  std::optional<VertexId> find_buried(const AabbTree& tree) const;

 private:
  int winding_of_others(std::size_t shell, const Point3& point, const AabbTree& tree) const;

  const Mesh& mesh_;
  std::vector<VertexId> shell_of_;
  std::vector<double> volumes_;  // signed
  std::vector<double> bulks_;    // the sizes of their terms
};

}  // namespace pav::geometry
