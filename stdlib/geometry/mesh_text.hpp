// The words of a mesh file.
#pragma once

#include <string>
#include <string_view>

#include "stdlib/geometry/mesh.hpp"

namespace pav::geometry {

// Reads a line at a time. `#` starts a comment, and a line that ends in `\` goes on in the next.
// Whatever is wrong is an `Error` that names the line.
class MeshText {
 public:
  explicit MeshText(std::string_view bytes);
  MeshText(const MeshText&) = delete;
  MeshText& operator=(const MeshText&) = delete;

  // Goes to the next line that has a word. False at the end of the file.
  bool next_line();

  bool has_word();
  // Empty at the end of the line.
  std::string_view word();
  // The next word, on this line or a later one; empty at the end of the file.
  std::string_view any_word();

  long integer(std::string_view word, std::string_view expected) const;
  std::size_t count(std::string_view word, std::string_view expected) const;
  void read_coordinate(std::string_view word, MeshVertex& vertex, std::size_t axis) const;
  // From the next three words of the line.
  MeshVertex vertex();

  [[noreturn]] void fail(std::string_view cause) const;
  [[noreturn]] void fail_expecting(std::string_view expected, std::string_view word) const;

 private:
  void take_line();

  std::string text_;
  std::string_view rest_;
  std::string_view line_;
  std::size_t line_number_ = 0;
};

// In any case; `keyword` is in lower case.
bool is_keyword(std::string_view word, std::string_view keyword);

// Whether it is finite, and small enough to compute with.
bool is_coordinate(double x);

}  // namespace pav::geometry
