// Polygons and solids with whole vertices, against a grid on which doubles compute exactly.
#include "stdlib/algebra/algebra.hpp"
#include "stdlib/base/error.hpp"
#include "stdlib/geometry/mesh_formats.hpp"
#include "stdlib/geometry/polygon.hpp"
#include "stdlib/geometry/solid.hpp"
#include "stdlib/geometry/surface.hpp"
#include "stdlib/interval/rounding.hpp"
#include "tests/unit/geometry/voxels.hpp"

namespace pav::geometry {
namespace {

using namespace testing;
using Membership = std::function<bool(std::span<const double>)>;

std::vector<Row> kept_of(const Figure& figure, Row box, bool is_negated) {
  const RoundUpward rounding;
  return figure.narrow(box, is_negated) ? std::vector<Row>(1, box) : std::vector<Row>();
}

// Boxes in quarter steps, often flat, and now and then unbounded or one double wider. Points are
// divided by `scale` on their way to the figure. Returns the share of them that was decided.
double check_figure(Random& random, const Figure& figure, const Membership& truth, double reach,
                    double scale = 1) {
  constexpr int kBoxes = 60, kPoints = 12;
  int decided = 0;
  for (int trial = 0; trial < kBoxes; ++trial) {
    Row box(figure.variables().size()), asked;
    for (Interval& side : box) {
      side.lo = random.below(4 * reach + 4) / 4.0 - 0.5;
      side.hi = side.lo + random.below(trial % 3 == 0 ? 12 : 3) / 4.0;
      asked.push_back(side / Interval::point(scale));
      if (random.one_in(8)) asked.back().hi = next_up(asked.back().hi);
      if (random.one_in(40)) asked.back().lo = -kInfinity;
    }
    const std::array kept{kept_of(figure, asked, true), kept_of(figure, asked, false)};
    for (int i = 0; i < kPoints; ++i) {
      std::vector<double> point;
      Row spot;
      for (const Interval side : box) {
        point.push_back(side.lo + (side.hi - side.lo) * random.below(5) / 4);
        spot.push_back(Interval::point(point.back()) / Interval::point(scale));
      }
      const auto has_spot = [&](const std::vector<Row>& rows) {
        return !rows.empty() && std::ranges::equal(rows[0], spot, [](Interval a, Interval b) {
          return a.contains(b);
        });
      };
      const bool is_in = truth(point);
      REQUIRE(has_spot(kept[is_in]));
      decided += has_spot(kept[!is_in]) ? 0 : 1;
    }
  }
  return 1.0 * decided / (kBoxes * kPoints);
}

bool winds_around(const std::vector<Point2>& ring, std::span<const double> p) {
  double angle = 0;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const Point2 &a = ring[i], &b = ring[(i + 1) % ring.size()];
    const double sine = (a[0] - p[0]) * (b[1] - p[1]) - (a[1] - p[1]) * (b[0] - p[0]);
    const double cosine = (a[0] - p[0]) * (b[0] - p[0]) + (a[1] - p[1]) * (b[1] - p[1]);
    if (sine == 0 && cosine <= 0) return true;
    angle += std::atan2(sine, cosine);
  }
  return std::abs(angle) > 3;
}

TEST_CASE("a polygon keeps its points, whether its vertices are doubles, tenths or intervals") {
  double decided = 0;
  for (long trial = 0; trial < trials(600); ++trial) {
    INFO("trial ", trial);
    Random random(1, trial);
    const double scale = trial % 3 == 1 ? 10 : 1;
    std::vector<Point2> ring(3 + random.below(trial % 5 == 0 ? 30 : 5));
    std::vector<Vertex> vertices;
    const auto written = [&](double x) {
      if (trial % 3 != 2 || !random.one_in(3)) return Formula(x) / scale;
      return Formula(Number::spanning({x - random.below(3) / 4.0, x + random.below(3) / 4.0}));
    };
    for (Point2& at : ring) {
      at = {1.0 * random.below(7), 1.0 * random.below(7)};
      vertices.push_back({written(at[0]), written(at[1])});
    }
    decided += check_figure(
        random, *indexed_polygon(vertices), [&](auto p) { return winds_around(ring, p); }, 6,
        scale);
  }
  CHECK(decided / trials(600) > 0.6);
}

double volume_within(const Mesh& mesh) {
  double sum = 0;
  for (const auto& [a, b, c] : mesh.triangles) {
    for (std::size_t k = 0; k < 3; ++k) {
      const Point2 p = seen_along(k, mesh[b]), q = seen_along(k, mesh[c]);
      sum += mesh[a][k] * (p[0] * q[1] - p[1] * q[0]);
    }
  }
  return sum / 6;
}

Mesh through_a_file(const Mesh& mesh, std::string_view extension) {
  std::string bytes;
  mesh_format(extension)->write(mesh, [&](std::string_view piece) { bytes += piece; });
  return mesh_of(mesh_format(extension)->read(bytes));
}

TEST_CASE("the surface of a set reads back as that set, also when slanted or in tenths") {
  double decided = 0;
  for (long trial = 0; trial < trials(240); ++trial) {
    INFO("trial ", trial);
    Random random(2, trial);
    std::vector<Row> rows(1 + random.below(25));
    for (Row& row : rows) row = whole_box(random, 3, 5, 3);
    const Subpaving set = paving_of(first_axes(3), rows);
    Mesh mesh = surface_of(set);
    REQUIRE(volume_within(mesh) == volume(set).lo);

    // Tenths must go through text, to be read as decimals.
    const double scale = trial % 3 == 1 ? 10 : 1, slant = trial % 2;
    const std::string_view format =
        std::array{".stl", ".obj", ".off", ".ply"}[random.below(scale == 1 ? 4 : 3)];
    for (MeshVertex& vertex : mesh.vertices) {
      auto& [x, y, z] = vertex.at;
      x += slant * (y - z) / 2, y += slant * (z - x) / 4, z += slant * (x - y) / 2;
      for (double& coordinate : vertex.at) coordinate /= scale;
    }
    const auto truth = [&](std::span<const double> p) {
      const double z = p[2] - slant * (p[0] - p[1]) / 2, y = p[1] - slant * (z - p[0]) / 4;
      return some_row_holds(rows, std::array{p[0] - slant * (y - z) / 2, y, z});
    };
    Mesh read = through_a_file(mesh, format);
    REQUIRE(read.triangles.size() == mesh.triangles.size());
    decided += check_figure(random, *solid_of(std::move(read), ""), truth, 5, scale);
  }
  CHECK(decided / trials(240) > 0.6);
}

FaceList faces_of(const std::vector<Mesh>& parts) {
  FaceList faces;
  for (const Mesh& part : parts) {
    for (const Triangle& triangle : part.triangles) {
      for (const VertexId corner : triangle)
        faces.corners.push_back(faces.vertices.size() + corner);
      faces.face_ends.push_back(faces.corners.size());
    }
    faces.vertices.insert(faces.vertices.end(), part.vertices.begin(), part.vertices.end());
  }
  return faces;
}

std::string fault_of(Mesh mesh) {
  try {
    solid_of(std::move(mesh), "");
    return "";
  } catch (const Error& error) {
    return error.what();
  }
}

TEST_CASE("two parts in one mesh may touch, and may not cross") {
  for (long trial = 0; trial < trials(1500); ++trial) {
    INFO("trial ", trial);
    Random random(3, trial);
    const Subpaving a = paving_of(first_axes(3), {whole_box(random, 3, 4, 4)});
    const Subpaving b = paving_of(first_axes(3), {whole_box(random, 3, 4, 4)});
    if (is_subset(a, b) || is_subset(b, a)) continue;
    const std::string fault = fault_of(mesh_of(faces_of({surface_of(a), surface_of(b)})));
    INFO(fault);
    REQUIRE(fault.empty() == (volume(intersection(a, b)).hi == 0));
  }
}

TEST_CASE("a mesh that crosses itself only along edges is refused") {
  const auto parsed = [](const std::string& obj) { return mesh_of(read_obj(obj)); };
  const Mesh cube = surface_of(paving_of(first_axes(3), {{{-2, 2}, {-2, 2}, {-4, 0}}}));
  const std::string lower_half = "f 2 1 6\nf 3 2 6\nf 4 3 6\nf 1 4 6\n";
  const std::string upper_half = "f 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n";
  const std::string diamond = "v 1 0 0\nv 0 1 0\nv -1 0 0\nv 0 -1 0\nv 0 0 1\nv 0 0 -1\n";
  const Mesh sunk = parsed(diamond + upper_half + lower_half);
  CHECK(fault_of(sunk) == "");
  CHECK(fault_of(mesh_of(faces_of({cube, sunk}))).starts_with("the mesh crosses itself where"));
  CHECK(fault_of(mesh_of(faces_of({cube, parsed(diamond + upper_half + "f 4 3 2 1\n")}))) == "");
  // The two have their equator in common, and one is taller above it, the other below.
  const Mesh raised = parsed("v 1 0 0\nv 0 1 0\nv -1 0 0\nv 0 -1 0\nv 0 0 2\nv 0 0 -0.5\n" +
                             upper_half + lower_half);
  CHECK(fault_of(mesh_of(faces_of({raised, sunk}))).starts_with("the mesh crosses itself along"));
}

TEST_CASE("a mesh that has each triangle with both faces is not taken for an empty shell") {
  const Mesh front = surface_of(paving_of(first_axes(3), {Row(3, {0, 2})}));
  Mesh back = front;
  for (Triangle& triangle : back.triangles) std::swap(triangle[0], triangle[1]);
  CHECK(fault_of(mesh_of(faces_of({front, back}))).starts_with("each triangle is there twice"));
  CHECK(fault_of(mesh_of(faces_of({front, front}))) == "");
}

TEST_CASE("a mesh that lacks any one triangle is open") {
  const Mesh whole = surface_of(paving_of(first_axes(3), {Row(3, {0, 2}), Row(3, {1, 3})}));
  for (std::size_t i = 0; i < whole.triangles.size(); ++i) {
    Mesh mesh = whole;
    mesh.triangles.erase(mesh.triangles.begin() + i);
    CHECK(fault_of(mesh).starts_with("the mesh is open"));
  }
}

}  // namespace
}  // namespace pav::geometry
