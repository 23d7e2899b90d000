// As much of the ZIP format as .npz needs.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "stdlib/files/paving.hpp"

namespace pav {

// Always ZIP64 and uncompressed, so that one path serves every size.
class ZipWriter {
 public:
  explicit ZipWriter(const ByteSink& sink) : sink_(sink) {}

  // Calls `produce` twice: the checksum precedes the data, and a pipe cannot be rewound.
  void add(const std::string& name, const std::function<void(const ByteSink&)>& produce);
  void finish();

 private:
  const ByteSink& sink_;
  std::string directory_;
  std::uint64_t offset_ = 0;
  std::uint64_t count_ = 0;
};

struct ZipMember {
  std::string_view packed;
  std::uint64_t size = 0;
  std::uint32_t checksum = 0;
  bool is_deflated = false;

  // The checked contents, which lie in `storage` if they had to be inflated.
  std::string_view unpack(std::string& storage) const;
};

std::map<std::string, ZipMember> read_zip_directory(std::string_view bytes);

}  // namespace pav
