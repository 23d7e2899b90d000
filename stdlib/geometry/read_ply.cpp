#include <fmt/core.h>

#include <bit>
#include <optional>

#include "stdlib/base/error.hpp"
#include "stdlib/base/memory.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/geometry/mesh_formats.hpp"
#include "stdlib/geometry/mesh_text.hpp"

namespace pav::geometry {
namespace {

struct PlyType {
  std::string_view name;
  std::string_view sized_name;
  std::size_t size;
  double (*read)(const char* little_endian);
};

template <class Field>
constexpr PlyType ply_type(std::string_view name, std::string_view sized_name) {
  return {name, sized_name, sizeof(Field), [](const char* little_endian) {
            std::array<char, sizeof(Field)> bytes;
            std::copy_n(little_endian, sizeof(Field), bytes.begin());
            return static_cast<double>(std::bit_cast<Field>(bytes));
          }};
}

constexpr std::array kPlyTypes{
    ply_type<std::int8_t>("char", "int8"),    ply_type<std::uint8_t>("uchar", "uint8"),
    ply_type<std::int16_t>("short", "int16"), ply_type<std::uint16_t>("ushort", "uint16"),
    ply_type<std::int32_t>("int", "int32"),   ply_type<std::uint32_t>("uint", "uint32"),
    ply_type<float>("float", "float32"),      ply_type<double>("double", "float64")};

struct PlyProperty {
  enum Role { kX, kY, kZ, kCorners, kOther } role = kOther;
  const PlyType* type = nullptr;
  const PlyType* length_type = nullptr;  // only of a list
};

struct PlyElement {
  enum Kind { kVertex, kFace, kOther } kind;
  std::size_t count;
  std::vector<PlyProperty> properties = {};
};

// Where the data starts, if the bytes have a header in a one-byte encoding that calls it binary.
std::optional<std::size_t> start_of_binary_data(std::string_view bytes) {
  const std::size_t last_word = bytes.find("\nend_header");
  if (last_word == std::string_view::npos ||
      bytes.substr(0, last_word).find(" binary_") == std::string_view::npos)
    return std::nullopt;
  const std::size_t line_end = bytes.find('\n', last_word + 1);
  return line_end == std::string_view::npos ? bytes.size() : line_end + 1;
}

class PlyReader {
 public:
  explicit PlyReader(std::string_view bytes, std::optional<std::size_t> start)
      : text_(bytes.substr(0, start.value_or(bytes.size()))),
        data_(bytes.substr(start.value_or(bytes.size()))) {
    if (const std::string_view word = text_.any_word(); !is_keyword(word, "ply"))
      text_.fail_expecting("`ply`", word);
    while (read_header_line()) continue;
  }

  FaceList read() && {
    for (const PlyElement& element : elements_) {
      check_properties(element);
      for (std::size_t i = 0; i < element.count && !element.properties.empty(); ++i)
        read_item(element);
    }
    if (!is_binary_ && text_.next_line()) text_.fail("there is more data than the header counts");
    for (const VertexId corner : faces_.corners) {
      if (corner < faces_.vertices.size()) continue;
      throw Error(fmt::format("a face has vertex {}, but the {} count from 0", corner,
                              faces_.vertices.size()));
    }
    return std::move(faces_);
  }

 private:
  // False after the last. Comments, and the lines that programs add, are skipped.
  bool read_header_line() {
    if (!text_.next_line()) text_.fail_expecting("`end_header`", "");
    const std::string_view keyword = text_.word();
    if (is_keyword(keyword, "format")) {
      const std::string_view format = text_.word();
      is_big_endian_ = is_keyword(format, "binary_big_endian");
      is_binary_ = is_big_endian_ || is_keyword(format, "binary_little_endian");
      if (!is_binary_ && !is_keyword(format, "ascii")) text_.fail_expecting("a format", format);
    } else if (is_keyword(keyword, "element")) {
      const std::string_view name = text_.word();
      elements_.push_back({is_keyword(name, "vertex") ? PlyElement::kVertex
                           : is_keyword(name, "face") ? PlyElement::kFace
                                                      : PlyElement::kOther,
                           text_.count(text_.word(), "a count")});
    } else if (is_keyword(keyword, "property")) {
      if (elements_.empty()) text_.fail("a property comes before any element");
      elements_.back().properties.push_back(read_property(elements_.back().kind));
    }
    return !is_keyword(keyword, "end_header");
  }

  PlyProperty read_property(PlyElement::Kind kind) {
    PlyProperty property;
    std::string_view word = text_.word();
    if (is_keyword(word, "list"))
      property.length_type = type_named(text_.word()), word = text_.word();
    property.type = type_named(word);
    const std::string_view name = text_.word();
    if (property.length_type != nullptr) {
      if (kind == PlyElement::kFace && is_keyword(name.substr(0, 10), "vertex_ind"))
        property.role = PlyProperty::kCorners;
    } else if (kind == PlyElement::kVertex) {
      if (is_keyword(name, "x")) property.role = PlyProperty::kX;
      if (is_keyword(name, "y")) property.role = PlyProperty::kY;
      if (is_keyword(name, "z")) property.role = PlyProperty::kZ;
    }
    return property;
  }

  const PlyType* type_named(std::string_view word) const {
    for (const PlyType& type : kPlyTypes) {
      if (is_keyword(word, type.name) || is_keyword(word, type.sized_name)) return &type;
    }
    text_.fail_expecting("a type such as `float`", word);
  }

  static void check_properties(const PlyElement& element) {
    const auto has = [&](PlyProperty::Role role) {
      return std::ranges::count(element.properties, role, &PlyProperty::role) == 1;
    };
    if (element.kind == PlyElement::kVertex &&
        !(has(PlyProperty::kX) && has(PlyProperty::kY) && has(PlyProperty::kZ)))
      throw Error("its vertices need the properties x, y and z");
    if (element.kind == PlyElement::kFace && element.count > 0 && !has(PlyProperty::kCorners))
      throw Error("its faces need the list vertex_indices");
  }

  void read_item(const PlyElement& element) {
    poll_abort();
    MeshVertex vertex{};
    for (const auto& [role, type, length_type] : element.properties) {
      if (role <= PlyProperty::kZ) {
        read_coordinate(*type, vertex, role);
        continue;
      }
      for (std::size_t left = length_type != nullptr ? whole_number(*length_type) : 1; left > 0;
           --left) {
        if (role == PlyProperty::kCorners) {
          faces_.corners.push_back(whole_number(*type));
        } else if (is_binary_) {
          binary_value(*type);
        } else if (text_.any_word().empty()) {
          text_.fail_expecting("a value", "");
        }
      }
    }
    if (element.kind == PlyElement::kVertex) faces_.vertices.push_back(vertex);
    if (element.kind == PlyElement::kFace) faces_.face_ends.push_back(faces_.corners.size());
    if (!is_binary_ && text_.has_word()) text_.fail("it has more values than the header lists");
  }

  void read_coordinate(const PlyType& type, MeshVertex& vertex, std::size_t axis) {
    if (!is_binary_) return text_.read_coordinate(text_.any_word(), vertex, axis);
    if (is_coordinate(vertex.at[axis] = binary_value(type))) return;
    throw Error(fmt::format("vertex {} has a coordinate that is not finite, or is beyond 1e75",
                            faces_.vertices.size()));
  }

  VertexId whole_number(const PlyType& type) {
    const double value = is_binary_
                             ? binary_value(type)
                             : text_.count(text_.any_word(), "a length or a vertex's number");
    if (value >= 0 && value <= UINT32_MAX && value == std::floor(value)) return value;
    throw Error(fmt::format("it has {} for the length of a list or the number of a vertex", value));
  }

  double binary_value(const PlyType& type) {
    if (data_.size() < type.size) throw Error("it is cut short: it ends before its data does");
    std::array<char, sizeof(double)> bytes{};
    std::copy_n(data_.begin(), type.size, bytes.begin());
    data_.remove_prefix(type.size);
    if (is_big_endian_) std::reverse(bytes.begin(), bytes.begin() + type.size);
    return type.read(bytes.data());
  }

  MeshText text_;
  std::string_view data_;
  bool is_binary_ = false;
  bool is_big_endian_ = false;
  std::vector<PlyElement> elements_;
  FaceList faces_;
};

}  // namespace

FaceList read_ply(std::string_view bytes) {
  require_memory(4.0 * bytes.size(), "this mesh");
  return PlyReader(bytes, start_of_binary_data(bytes)).read();
}

}  // namespace pav::geometry
