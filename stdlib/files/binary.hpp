// Little-endian fields, for the binary formats.
#pragma once

#include <zlib.h>

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>

#include "stdlib/base/error.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/files/paving.hpp"

namespace pav {

static_assert(std::endian::native == std::endian::little);

// No byte of deflated data stands for more than this many.
inline constexpr std::uint64_t kBestDeflateRatio = 1032;

template <class Item>
std::string_view bytes_of(const std::vector<Item>& items) {
  return {reinterpret_cast<const char*>(items.data()), items.size() * sizeof(Item)};
}

template <class Field>
void put(std::string& bytes, std::type_identity_t<Field> field) {
  bytes.append(reinterpret_cast<const char*>(&field), sizeof field);
}

inline std::uint32_t checksum(std::string_view bytes, std::uint32_t so_far = 0) {
  if (bytes.empty()) return so_far;
  return crc32_z(so_far, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

inline std::uint64_t bounds_size(const Subpaving& part) {
  return part.size() * part.axes()->column_count() * sizeof(Interval);
}

// Pairs of doubles (lo, hi), one box after another.
inline void write_bounds(const Subpaving& part, const ByteSink& sink) {
  const std::size_t columns = part.axes()->column_count();
  std::vector<Interval> rows;
  for (const Slice& slice : part.slices()) {
    poll_abort();
    rows.resize(slice.boxes.count * columns);
    for (std::size_t lane = 0; lane < slice.boxes.count; ++lane) {
      slice.boxes.read(lane, std::span(rows).subspan(lane * columns, columns));
    }
    sink(bytes_of(rows));
  }
}

// Reads fields in order, and throws an `Error` rather than pass the end.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes, std::uint64_t offset = 0) : rest_(bytes) {
    take(offset);
  }

  std::size_t left() const { return rest_.size(); }

  std::string_view take(std::uint64_t count, std::uint64_t item_size = 1) {
    if (item_size != 0 && count > rest_.size() / item_size) {
      throw Error("the file is truncated or damaged: it ends before its data does");
    }
    const std::string_view taken = rest_.substr(0, count * item_size);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  template <class Field>
  Field get() {
    Field field;
    std::memcpy(&field, take(sizeof field).data(), sizeof field);
    return field;
  }

 private:
  std::string_view rest_;
};

}  // namespace pav
