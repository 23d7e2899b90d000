// Pavings and scratch space for the tests of files and pictures.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>
#include <vector>

#include "stdlib/files/paving.hpp"
#include "stdlib/subpaving/parallelepiped.hpp"

namespace pav {

inline const Axes* axes_of(std::initializer_list<const char*> names, Shape shape = Shape::Box) {
  std::vector<Variable> variables;
  for (const char* name : names) variables.push_back(Variable::named(name));
  return Axes::of(variables, shape);
}

inline Subpaving boxes_on(const Axes* axes, const std::vector<std::vector<Interval>>& rows) {
  SubpavingBuilder builder(axes);
  for (const auto& row : rows) builder.add(row);
  return std::move(builder).finish();
}

// The square with corners (1, 0), (0, 1), (-1, 0) and (0, -1).
inline Subpaving diamond() {
  const Axes* axes = axes_of({"x", "y"}, Shape::Parallelepiped);
  std::vector<Interval> row(axes->column_count());
  const Parallelepiped shape(row, 2);
  for (std::size_t i = 0; i < 2; ++i) {
    shape.hull()[i] = shape.coordinates()[i] = {-1, 1};
    shape.bounds()[i] = Interval::entire();
    shape.basis(i, 0) = Interval::point(0.5);
    shape.basis(i, 1) = Interval::point(i == 0 ? 0.5 : -0.5);
  }
  shape.across() = shape.crossed() = Interval::point(1);
  return boxes_on(axes, {row});
}

struct ScratchFolder {
  std::string path = (std::filesystem::temp_directory_path() / "pav-XXXXXX").string();

  ScratchFolder() { path = mkdtemp(path.data()); }
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }
  std::string operator/(const std::string& name) const { return path + '/' + name; }
};

}  // namespace pav
