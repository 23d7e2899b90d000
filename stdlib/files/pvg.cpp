#include <fmt/core.h>

#include "stdlib/files/binary.hpp"
#include "stdlib/files/formats.hpp"
#include "stdlib/files/validate.hpp"

namespace pav {
namespace {

using std::uint32_t;
using std::uint64_t;
using std::uint8_t;

constexpr std::size_t kPvgHeaderSize = 32;

std::string part_header(const Subpaving& part) {
  std::string bytes;
  put<uint8_t>(bytes, part.axes()->shape() == Shape::Parallelepiped);
  put<uint32_t>(bytes, part.axes()->dimension());
  for (const Variable variable : part.axes()->variables()) {
    put<uint8_t>(bytes, variable.is_integer());
    put<uint32_t>(bytes, variable.name().size());
    bytes += variable.name();
  }
  put<uint64_t>(bytes, part.size());
  return bytes;
}

bool as_flag(uint32_t field) {
  if (field > 1) throw Error(fmt::format("the file is damaged: a flag is {}", field));
  return field == 1;
}

Subpaving read_pvg_part(ByteReader& reader) {
  const Shape shape = as_flag(reader.get<uint8_t>()) ? Shape::Parallelepiped : Shape::Box;
  const auto dimension = reader.get<uint32_t>();
  check_dimension(dimension);
  std::vector<Variable> variables;
  while (variables.size() < dimension) {
    const bool is_integer = as_flag(reader.get<uint8_t>());
    variables.push_back(checked_variable(reader.take(reader.get<uint32_t>()), is_integer));
  }
  const Axes* axes = Axes::of(variables, shape);
  const auto count = reader.get<uint64_t>();
  if (count > 0 && dimension == 0) throw Error("a box has no axes");
  return checked_subpaving(axes, reader.take(count, axes->column_count() * sizeof(Interval)));
}

}  // namespace

void write_pvg(const Paving& paving, const ByteSink& sink) {
  uint64_t file_size = kPvgHeaderSize + sizeof(uint32_t);
  for (const Subpaving& part : paving.parts) {
    file_size += part_header(part).size() + bounds_size(part);
  }
  uint32_t sum = 0;
  const ByteSink summed = [&](std::string_view bytes) {
    sum = checksum(bytes, sum);
    sink(bytes);
  };
  std::string header(kPvgMagic);
  put<uint32_t>(header, kFormatVersion);
  put<uint32_t>(header, paving.is_tuple);
  put<uint64_t>(header, file_size);
  put<uint64_t>(header, paving.parts.size());
  summed(header);
  for (const Subpaving& part : paving.parts) {
    summed(part_header(part));
    write_bounds(part, summed);
  }
  std::string trailer;
  put<uint32_t>(trailer, sum);
  sink(trailer);
}

Paving read_pvg(std::string_view bytes) {
  if (!kPvgMagic.starts_with(bytes.substr(0, kPvgMagic.size()))) {
    throw Error("it is not a .pvg file");
  }
  ByteReader header(bytes, kPvgMagic.size());
  check_version(header.get<uint32_t>());
  Paving paving{{}, as_flag(header.get<uint32_t>())};
  const auto file_size = header.get<uint64_t>();
  const auto part_count = header.get<uint64_t>();
  if (file_size != bytes.size()) {
    throw Error(fmt::format("the file is {}: it has {} bytes, and should have {}",
                            file_size > bytes.size() ? "truncated" : "damaged", bytes.size(),
                            file_size));
  }
  const std::string_view summed = bytes.substr(0, bytes.size() - sizeof(uint32_t));
  if (ByteReader(bytes, summed.size()).get<uint32_t>() != checksum(summed)) {
    throw Error("the file is damaged: its checksum does not match");
  }
  check_part_count(part_count);
  ByteReader body(summed, kPvgHeaderSize);
  while (paving.parts.size() < part_count) paving.parts.push_back(read_pvg_part(body));
  if (body.left() != 0 || (!paving.is_tuple && part_count != 1)) {
    throw Error("the file is damaged: its count of parts is wrong");
  }
  return paving;
}

}  // namespace pav
