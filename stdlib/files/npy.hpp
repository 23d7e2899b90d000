// One NumPy array, as a member of a .npz file holds it.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace pav {

// What precedes the items. `type` is NumPy's code for them, such as "<f8".
std::string npy_header(std::string_view type, const std::vector<std::uint64_t>& shape);

// A whole array of strings.
std::string npy_strings(std::span<const std::string> strings);

// A view of the bytes of an array. Everything here throws an `Error` if they are something else.
class NpyArray {
 public:
  explicit NpyArray(std::string_view bytes);

  const std::vector<std::uint64_t>& shape() const { return shape_; }
  std::size_t size() const { return items_.size() / item_size_; }

  // The items as doubles in row order, which lie in `storage` if they had to be converted.
  std::string_view doubles(std::vector<double>& storage) const;

  // `index` counts in the order of storage.
  double number(std::size_t index) const;
  std::string string(std::size_t index) const;

 private:
  std::string type_;
  std::size_t item_size_ = 1;
  bool is_fortran_order_ = false;
  std::vector<std::uint64_t> shape_;
  std::string_view items_;
};

}  // namespace pav
