#include "stdlib/files/zip.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/core.h>

#include "stdlib/base/error.hpp"
#include "stdlib/base/memory.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/files/binary.hpp"
#include "stdlib/files/text.hpp"

namespace pav {
namespace {

std::string complaint_of(archive* zip) {
  const char* text = archive_error_string(zip);
  const std::string_view line = text != nullptr ? text : "its ZIP structure is not valid";
  return printable(line.substr(0, line.find('\n')));
}

Error zip_damage(std::string_view cause) {
  return Error(fmt::format("the file is truncated or damaged: {}", cause));
}

// The other methods let a small file ask for any amount of memory.
void check_method(archive* zip, archive_entry* entry) {
  const std::string_view method = archive_format_name(zip);
  if (archive_entry_is_encrypted(entry) != 0 ||
      !(method.ends_with("(uncompressed)") || method.ends_with("(deflation)"))) {
    throw Error("it is encrypted, or compressed by a method other than deflate");
  }
}

ZipMember read_member(archive* zip, std::uint64_t size, std::string_view bytes) {
  if (size / kBestDeflateRatio > bytes.size()) throw zip_damage("an array claims too many bytes");
  ZipMember member;
  while (true) {
    poll_abort();
    const void* piece = nullptr;
    std::size_t length = 0;
    la_int64_t offset = 0;
    const int status = archive_read_data_block(zip, &piece, &length, &offset);
    if (status == ARCHIVE_EOF) return member;
    if (status != ARCHIVE_OK) throw zip_damage(complaint_of(zip));
    if (member.contents().size() + length > size) throw zip_damage("an array is too long");
    if (length > 0) member.append({static_cast<const char*>(piece), length}, bytes, size);
  }
}

}  // namespace

ZipWriter::ZipWriter(const ByteSink& sink)
    : sink_(&sink), archive_(archive_write_new(), archive_write_free) {
  if (!archive_) throw std::bad_alloc();
  // No exception may pass through C, so `check` throws it again.
  const auto write = [](archive*, void* data, const void* bytes, std::size_t size) -> la_ssize_t {
    ZipWriter& self = *static_cast<ZipWriter*>(data);
    try {
      if (self.sink_ != nullptr) (*self.sink_)({static_cast<const char*>(bytes), size});
    } catch (...) {
      self.failure_ = std::current_exception();
      self.sink_ = nullptr;
    }
    return static_cast<la_ssize_t>(size);
  };
  check(archive_write_set_format_zip(archive_.get()) == ARCHIVE_OK &&
        archive_write_zip_set_compression_store(archive_.get()) == ARCHIVE_OK &&
        archive_write_set_bytes_per_block(archive_.get(), 0) == ARCHIVE_OK &&
        archive_write_open(archive_.get(), this, nullptr, write, nullptr) == ARCHIVE_OK);
}

// Freeing an unfinished archive would give it an end, and so make it look whole.
ZipWriter::~ZipWriter() { sink_ = nullptr; }

void ZipWriter::check(bool has_succeeded) const {
  if (failure_) std::rethrow_exception(failure_);
  if (!has_succeeded) throw Error(complaint_of(archive_.get()));
}

void ZipWriter::add(const std::string& name, std::uint64_t size,
                    const std::function<void(const ByteSink&)>& produce) {
  const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(archive_entry_new(),
                                                                       archive_entry_free);
  if (!entry) throw std::bad_alloc();
  archive_entry_set_pathname(entry.get(), name.c_str());
  archive_entry_set_mode(entry.get(), AE_IFREG | 0644);
  archive_entry_set_size(entry.get(), static_cast<la_int64_t>(size));
  check(archive_write_header(archive_.get(), entry.get()) == ARCHIVE_OK);
  produce([&](std::string_view bytes) {
    check(archive_write_data(archive_.get(), bytes.data(), bytes.size()) == std::ssize(bytes));
  });
}

void ZipWriter::finish() { check(archive_write_close(archive_.get()) == ARCHIVE_OK); }

void ZipMember::append(std::string_view piece, std::string_view archive, std::uint64_t whole_size) {
  const std::less<const char*> precedes;
  const bool lies_in_archive = !precedes(piece.data(), archive.data()) &&
                               precedes(piece.data(), archive.data() + archive.size());
  if (unpacked_.empty() && lies_in_archive) {
    const char* const start = in_place_.empty() ? piece.data() : in_place_.data();
    if (start + in_place_.size() == piece.data()) {
      in_place_ = {start, in_place_.size() + piece.size()};
      return;
    }
  }
  if (unpacked_.empty()) {
    require_memory(whole_size, "a compressed array");
    unpacked_.reserve(whole_size);
    unpacked_ += in_place_;
  }
  unpacked_ += piece;
}

ZipMembers read_zip(std::string_view bytes, bool (*is_wanted)(std::string_view name)) {
  // libarchive gets the checksum of a piece wrong from 4 GB on.
  constexpr std::size_t kPieceBytes = 64 << 20;
  if (!bytes.starts_with("PK")) throw Error("it is not a .npz file");
  const std::unique_ptr<archive, int (*)(archive*)> zip(archive_read_new(), archive_read_free);
  if (!zip) throw std::bad_alloc();
  // The reader that seeks starts from the directory at the end, so it notices a truncation.
  archive_read_support_format_zip_seekable(zip.get());
  if (archive_read_open_memory2(zip.get(), bytes.data(), bytes.size(), kPieceBytes) != ARCHIVE_OK) {
    throw zip_damage("its ZIP directory is missing");
  }
  ZipMembers members;
  while (true) {
    poll_abort();
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(zip.get(), &entry);
    if (status == ARCHIVE_EOF) return members;
    if (status < ARCHIVE_WARN) throw zip_damage(complaint_of(zip.get()));
    const char* const name = archive_entry_pathname(entry);
    if (name == nullptr || !is_wanted(name)) continue;
    if (status != ARCHIVE_OK) throw zip_damage(complaint_of(zip.get()));
    if (members.contains(name)) throw zip_damage("two arrays have one name");
    check_method(zip.get(), entry);
    members[name] = read_member(zip.get(), archive_entry_size(entry), bytes);
  }
}

}  // namespace pav
