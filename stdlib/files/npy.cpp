#include "stdlib/files/npy.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <utility>

#include "stdlib/base/memory.hpp"
#include "stdlib/files/binary.hpp"
#include "stdlib/files/text.hpp"

namespace pav {
namespace {

constexpr std::string_view kNpyMagic = "\x93NUMPY";

void check_header(bool is_sound) {
  if (!is_sound) throw Error("its header is not that of a NumPy array");
}

// The header is a Python dictionary. This is what follows `key` in it.
std::string_view after_key(std::string_view header, std::string_view key) {
  std::size_t start = header.find(key);
  check_header(start != std::string_view::npos);
  start = header.find_first_not_of("'\": ", start + key.size());
  check_header(start != std::string_view::npos);
  return header.substr(start);
}

std::uint64_t take_count(std::string_view& text) {
  std::uint64_t count = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  check_header(error == std::errc{});
  text.remove_prefix(end - text.data());
  return count;
}

std::vector<std::uint64_t> parse_shape(std::string_view text) {
  std::vector<std::uint64_t> shape;
  while (!text.starts_with(')')) {
    if (text.starts_with('(') || text.starts_with(',') || text.starts_with(' ')) {
      text.remove_prefix(1);
    } else {
      shape.push_back(take_count(text));
    }
  }
  return shape;
}

template <class Field>
Field field_of(std::string_view bytes, bool is_big_endian) {
  auto field = ByteReader(bytes).get<std::array<char, sizeof(Field)>>();
  if (is_big_endian) std::ranges::reverse(field);
  return std::bit_cast<Field>(field);
}

template <class Integer>
double exact_double(Integer integer) {
  constexpr std::int64_t kLargestExact = std::int64_t{1} << 53;
  if (std::cmp_greater(integer, kLargestExact) || std::cmp_less(integer, -kLargestExact))
    throw Error(fmt::format("the integer {} is too large for a double", integer));
  return static_cast<double>(integer);
}

}  // namespace

std::string npy_header(std::string_view type, const std::vector<std::uint64_t>& shape) {
  constexpr std::size_t kAlignment = 64;
  constexpr std::size_t kPrefixSize = 10;
  std::string text = fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': (", type);
  for (const std::uint64_t length : shape) text += fmt::format("{}, ", length);
  text += ")}";
  text.append(kAlignment - 1 - (kPrefixSize + text.size()) % kAlignment, ' ');
  text += '\n';
  std::string bytes(kNpyMagic);
  put<std::uint16_t>(bytes, 1);  // version 1.0
  put<std::uint16_t>(bytes, text.size());
  return bytes + text;
}

std::string npy_strings(std::span<const std::string> strings) {
  std::size_t longest = 1;
  for (const std::string& text : strings) longest = std::max(longest, code_points(text).size());
  std::string bytes = npy_header(fmt::format("<U{}", longest), {strings.size()});
  for (const std::string& text : strings) {
    std::u32string codes = code_points(text);
    codes.resize(longest);
    for (const char32_t code : codes) put<char32_t>(bytes, code);
  }
  return bytes;
}

NpyArray::NpyArray(std::string_view bytes) {
  ByteReader reader(bytes);
  check_header(reader.take(kNpyMagic.size()) == kNpyMagic);
  const bool is_version_1 = reader.get<std::uint16_t>() == 1;
  const std::string_view header =
      reader.take(is_version_1 ? reader.get<std::uint16_t>() : reader.get<std::uint32_t>());
  const std::string_view type = after_key(header, "descr");
  type_ = type.substr(0, type.find_first_of("'\""));
  if (type_.size() < 3) throw Error("it holds Python objects; save numbers or strings");
  std::string_view size = std::string_view(type_).substr(2);
  const std::uint64_t units = take_count(size);
  check_header(units > 0 && units <= UINT32_MAX);
  item_size_ = units * (type_[1] == 'U' ? sizeof(char32_t) : 1);
  is_fortran_order_ = after_key(header, "fortran_order").starts_with("True");
  shape_ = parse_shape(after_key(header, "shape"));
  std::uint64_t count = 1;
  for (const std::uint64_t length : shape_) {
    check_header(!__builtin_mul_overflow(count, length, &count));
  }
  items_ = reader.take(count, item_size_);
  check_header(reader.left() == 0);
}

double NpyArray::number(std::size_t index) const {
  const std::string_view item = items_.substr(index * item_size_, item_size_);
  const std::string_view code = std::string_view(type_).substr(1);
  const bool is_big = type_[0] == '>';
  if (code == "f8") return field_of<double>(item, is_big);
  if (code == "f4") return field_of<float>(item, is_big);
  if (code == "b1" || code == "u1") return field_of<std::uint8_t>(item, is_big);
  if (code == "u2") return field_of<std::uint16_t>(item, is_big);
  if (code == "u4") return field_of<std::uint32_t>(item, is_big);
  if (code == "u8") return exact_double(field_of<std::uint64_t>(item, is_big));
  if (code == "i1") return field_of<std::int8_t>(item, is_big);
  if (code == "i2") return field_of<std::int16_t>(item, is_big);
  if (code == "i4") return field_of<std::int32_t>(item, is_big);
  if (code == "i8") return exact_double(field_of<std::int64_t>(item, is_big));
  throw Error(fmt::format("its type {} is not float64, float32 or an integer", excerpt(type_)));
}

std::string NpyArray::string(std::size_t index) const {
  if (type_[1] != 'U') throw Error("it does not hold strings");
  ByteReader item(ByteReader(items_, index * item_size_).take(item_size_));
  std::u32string codes;
  while (item.left() > 0) codes += field_of<char32_t>(item.take(sizeof(char32_t)), type_[0] == '>');
  codes.resize(codes.find_last_not_of(U'\0') + 1);
  return to_utf8(codes);
}

std::string_view NpyArray::doubles(std::vector<double>& storage) const {
  if (type_ == "<f8" && !is_fortran_order_) return items_;
  require_memory(1.0 * sizeof(double) * size(), "the array");
  storage.resize(size());
  for (std::size_t index = 0; index < size(); ++index) {
    poll_abort();
    std::size_t position = is_fortran_order_ ? 0 : index;
    for (std::size_t axis = 0, rest = index; is_fortran_order_ && axis < shape_.size(); ++axis) {
      position = position * shape_[axis] + rest % shape_[axis];
      rest /= shape_[axis];
    }
    storage[position] = number(index);
  }
  return bytes_of(storage);
}

}  // namespace pav
