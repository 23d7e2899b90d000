#include <fmt/core.h>

#include <array>
#include <nlohmann/json.hpp>

#include "stdlib/base/memory.hpp"
#include "stdlib/base/text_file.hpp"
#include "stdlib/files/binary.hpp"
#include "stdlib/files/formats.hpp"
#include "stdlib/files/text.hpp"
#include "stdlib/files/validate.hpp"

namespace pav {
namespace {

// JSON has no infinite numbers.
void append_json_bound(std::string& text, double bound) {
  if (std::isinf(bound)) {
    text += bound < 0 ? "\"-inf\"" : "\"inf\"";
  } else {
    append_double(text, bound);
  }
}

void write_json_part(const Subpaving& part, const ByteSink& sink) {
  std::string names;
  std::string kinds;
  for (const Variable variable : part.axes()->variables()) {
    const std::string comma = names.empty() ? "" : ", ";
    names += comma + json_string(variable.name());
    kinds += comma + (variable.is_integer() ? "true" : "false");
  }
  sink(fmt::format(R"( {{"axes": [{}], "integer": [{}], "shape": "{}", "boxes": [)", names, kinds,
                   part.axes()->shape() == Shape::Box ? "box" : "parallelepiped"));
  std::string row;
  part.for_each([&](std::span<const Interval> sides) {
    row = row.empty() ? "\n  [" : ",\n  [";
    for (const Interval side : sides) {
      row += '[';
      append_json_bound(row, side.lo);
      row += ',';
      append_json_bound(row, side.hi);
      row += "],";
    }
    row.back() = ']';
    sink(row);
  });
  sink("]}");
}

// Builds the parts from the parser's events, since a document tree would be many times their size.
// Members may come in any order, and unknown ones are skipped.
class JsonReader {
 public:
  using Json = nlohmann::json;

  Paving finish() && {
    if (!has_parts_) throw Error("it has no member \"parts\", so it is not a saved paving");
    if (!paving_.is_tuple && paving_.parts.size() != 1) {
      throw Error("\"tuple\" is false, so there must be exactly one part");
    }
    return std::move(paving_);
  }

  bool null() { return expect(Place::Unknown); }
  bool binary(Json::binary_t&) { return expect(Place::Unknown); }
  bool number_unsigned(std::uint64_t value) { return number(static_cast<double>(value)); }
  bool number_float(double value, const std::string&) { return number(value); }

  // The parser calls this for numerals with a minus sign only.
  bool number_integer(std::int64_t value) {
    return number(value == 0 ? -0.0 : static_cast<double>(value));
  }

  bool boolean(bool value) {
    switch (place()) {
      case Place::Tuple: paving_.is_tuple = value; return true;
      case Place::Kind: part_.kinds.push_back(value); return true;
      default: return expect(Place::Unknown);
    }
  }

  bool string(std::string& value) {
    if (place() == Place::Bound && (value == "inf" || value == "-inf")) {
      return number(value == "inf" ? kInfinity : -kInfinity);
    }
    if (place() == Place::Shape && (value == "box" || value == "parallelepiped")) {
      part_.shape = value == "box" ? Shape::Box : Shape::Parallelepiped;
      return true;
    }
    if (place() != Place::Name) return expect(Place::Unknown);
    part_.names.push_back(value);
    check_dimension(part_.names.size());
    return true;
  }

  bool key(std::string& name) {
    key_place_ = Place::Unknown;
    for (const Member& member : kMembers) {
      if (member.parent == open_.back().place && member.name == name) key_place_ = member.place;
    }
    key_ = name;
    return true;
  }

  bool start_object(std::size_t) {
    if (place() != Place::Document && place() != Place::Part) expect(Place::Unknown);
    return open(place(), std::nullopt);
  }

  bool start_array(std::size_t) {
    switch (place()) {
      case Place::Parts: has_parts_ = true; return open(Place::Parts, Place::Part);
      case Place::Names: part_.has_axes = true; return open(Place::Names, Place::Name);
      case Place::Kinds: return open(Place::Kinds, Place::Kind);
      case Place::Boxes: part_.has_boxes = true; return open(Place::Boxes, Place::Box);
      case Place::Box: return open(Place::Box, Place::Side);
      case Place::Side: return open(Place::Side, Place::Bound);
      default: return expect(Place::Unknown) && open(Place::Unknown, Place::Unknown);
    }
  }

  bool end_object() {
    if (open_.back().place == Place::Part) finish_part();
    open_.pop_back();
    return true;
  }

  bool end_array() {
    const Container closed = open_.back();
    open_.pop_back();
    const std::size_t length = part_.bounds.size() - closed.bounds_before;
    if (closed.place == Place::Side && length != 2) throw failure("a side must be [lo, hi]");
    if (closed.place != Place::Box) return true;
    if (length == 0 || (part_.box_length != 0 && length != part_.box_length)) {
      throw failure("the boxes do not match the axes");
    }
    part_.box_length = length;
    poll_abort();
    return true;
  }

  bool parse_error(std::size_t, const std::string&, const Json::exception& error) {
    const std::string_view message = error.what();
    throw Error("it is truncated or not valid JSON:" +
                printable(message.substr(message.find(']') + 1, 200)));
  }

 private:
  // What the next value stands for.
  enum class Place {
    Document,
    Version,
    Tuple,
    Parts,
    Part,
    Names,
    Name,
    Kinds,
    Kind,
    Shape,
    Boxes,
    Box,
    Side,
    Bound,
    Unknown
  };

  struct Member {
    Place parent;
    std::string_view name;
    Place place;
  };
  static constexpr std::array<Member, 7> kMembers{{{Place::Document, "version", Place::Version},
                                                   {Place::Document, "tuple", Place::Tuple},
                                                   {Place::Document, "parts", Place::Parts},
                                                   {Place::Part, "axes", Place::Names},
                                                   {Place::Part, "integer", Place::Kinds},
                                                   {Place::Part, "shape", Place::Shape},
                                                   {Place::Part, "boxes", Place::Boxes}}};

  struct Container {
    Place place;
    std::optional<Place> items;  // of an array
    std::size_t bounds_before;
  };

  struct PendingPart {
    std::vector<std::string> names;
    std::vector<bool> kinds;
    Shape shape = Shape::Box;
    std::vector<double> bounds;
    std::size_t box_length = 0;
    bool has_axes = false;
    bool has_boxes = false;
  };

  Place place() const {
    return open_.empty() ? Place::Document : open_.back().items.value_or(key_place_);
  }

  Error failure(std::string_view cause) const {
    return Error(fmt::format("part {}: {}", paving_.parts.size() + 1, cause));
  }

  bool expect(Place wanted) const {
    if (place() == wanted) return true;
    if (open_.empty()) throw Error("it is not a JSON object, so it is not a saved paving");
    if (place() == Place::Bound) throw failure(R"(a bound must be a number, "-inf" or "inf")");
    throw Error(fmt::format("{} holds a value of the wrong kind",
                            excerpt(place() == Place::Part ? "parts" : key_)));
  }

  bool open(Place place, std::optional<Place> items) {
    constexpr std::size_t kDeepest = 100;
    if (open_.size() == kDeepest) throw Error("it is nested too deeply");
    open_.push_back({place, items, part_.bounds.size()});
    return true;
  }

  bool number(double value) {
    if (place() == Place::Version) {
      check_version(value);
      return true;
    }
    if (place() != Place::Bound) return expect(Place::Unknown);
    if (part_.bounds.size() == part_.bounds.capacity()) {
      require_memory(2.0 * sizeof(double) * part_.bounds.size(), "the subpaving");
    }
    part_.bounds.push_back(value);
    return true;
  }

  void finish_part() try {
    if (!part_.has_axes || !part_.has_boxes) throw Error(R"(it needs "axes" and "boxes")");
    if (!part_.kinds.empty() && part_.kinds.size() != part_.names.size()) {
      throw Error("\"integer\" must have one item for each axis");
    }
    std::vector<Variable> variables;
    for (std::size_t i = 0; i < part_.names.size(); ++i) {
      const auto kind = part_.kinds.empty() ? std::nullopt : std::optional<bool>(part_.kinds[i]);
      variables.push_back(checked_variable(part_.names[i], kind));
    }
    const Axes* axes = Axes::of(variables, part_.shape);
    if (!part_.bounds.empty() && part_.box_length != 2 * axes->column_count()) {
      throw Error("the boxes do not match the axes");
    }
    if (paving_.parts.size() % 1024 == 0) check_part_count(paving_.parts.size());
    paving_.parts.push_back(checked_subpaving(axes, bytes_of(part_.bounds)));
    part_ = {};
  } catch (const Error& error) {
    throw failure(error.what());
  }

  Paving paving_;
  bool has_parts_ = false;
  PendingPart part_;
  std::vector<Container> open_;
  std::string key_;
  Place key_place_ = Place::Unknown;
};

}  // namespace

void write_json(const Paving& paving, const ByteSink& sink) {
  sink(fmt::format(R"({{"format": "pav", "version": {}, "tuple": {}, "parts": [)", kFormatVersion,
                   paving.is_tuple));
  for (const Subpaving& part : paving.parts) {
    sink(&part == paving.parts.data() ? "\n" : ",\n");
    write_json_part(part, sink);
  }
  sink("]}\n");
}

Paving read_json(std::string_view bytes) {
  require_memory(bytes.size(), "the text");
  const std::string text = decode_text(bytes, "it");
  JsonReader reader;
  // The public `sax_parse` would also compile the parsers of five binary formats.
  nlohmann::detail::parser<nlohmann::json, decltype(nlohmann::detail::input_adapter(text))> parser(
      nlohmann::detail::input_adapter(text), nullptr);
  parser.sax_parse(&reader);
  return std::move(reader).finish();
}

}  // namespace pav
