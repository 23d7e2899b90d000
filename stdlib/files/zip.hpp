// The archive of a .npz file, through libarchive.
#pragma once

#include <cstdint>
#include <exception>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "stdlib/files/paving.hpp"

struct archive;

namespace pav {

// It compresses nothing, and never goes back, so the sink may be a pipe.
class ZipWriter {
 public:
  explicit ZipWriter(const ByteSink& sink);
  ~ZipWriter();
  ZipWriter(const ZipWriter&) = delete;
  ZipWriter& operator=(const ZipWriter&) = delete;

  // `produce` must give exactly `size` bytes.
  void add(const std::string& name, std::uint64_t size,
           const std::function<void(const ByteSink&)>& produce);
  void finish();

 private:
  void check(bool has_succeeded) const;

  const ByteSink* sink_;  // null once nothing more may be written
  std::exception_ptr failure_;
  std::unique_ptr<archive, int (*)(archive*)> archive_;
};

// An uncompressed member is not copied out of the archive.
class ZipMember {
 public:
  // Adds the next piece, which may lie in `archive`.
  void append(std::string_view piece, std::string_view archive, std::uint64_t whole_size);
  std::string_view contents() const { return unpacked_.empty() ? in_place_ : unpacked_; }

 private:
  std::string_view in_place_;
  std::string unpacked_;
};

using ZipMembers = std::map<std::string, ZipMember>;

// Those that are wanted, with their checksums checked. They must not outlive `bytes`.
ZipMembers read_zip(std::string_view bytes, bool (*is_wanted)(std::string_view name));

}  // namespace pav
