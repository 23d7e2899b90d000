#include "stdlib/files/zip.hpp"

#include <memory>

#include "stdlib/base/memory.hpp"
#include "stdlib/files/binary.hpp"

namespace pav {
namespace {

using std::uint16_t;
using std::uint32_t;
using std::uint64_t;

constexpr std::string_view kLocalHeader = "PK\3\4";
constexpr std::string_view kDirectoryEntry = "PK\1\2";
constexpr std::string_view kDirectoryEnd = "PK\5\6";
constexpr std::string_view kDirectoryEnd64 = "PK\6\6";
constexpr std::string_view kLocator64 = "PK\6\7";
constexpr std::size_t kLocator64Size = 20;
constexpr uint16_t kZip64Version = 45;
constexpr uint16_t kZip64Tag = 1;
constexpr uint32_t kSeeZip64 = 0xFFFFFFFF;

void check_archive(bool is_sound) {
  if (!is_sound) throw Error("the file is damaged: its ZIP structure is not valid");
}

// The fields that a local header and a directory entry have in common.
std::string common_fields(const std::string& name, uint32_t sum, const std::string& extra) {
  constexpr uint32_t kFirstOfJanuary1980 = 0x21 << 16;
  std::string bytes;
  put<uint16_t>(bytes, kZip64Version);
  put<uint32_t>(bytes, 0);  // no flags, no compression
  put<uint32_t>(bytes, kFirstOfJanuary1980);
  put<uint32_t>(bytes, sum);
  put<uint32_t>(bytes, kSeeZip64);
  put<uint32_t>(bytes, kSeeZip64);
  put<uint16_t>(bytes, name.size());
  put<uint16_t>(bytes, extra.size());
  return bytes;
}

std::string zip64_extra(std::initializer_list<uint64_t> fields) {
  std::string bytes;
  put<uint16_t>(bytes, kZip64Tag);
  put<uint16_t>(bytes, fields.size() * sizeof(uint64_t));
  for (const uint64_t field : fields) put<uint64_t>(bytes, field);
  return bytes;
}

void read_zip64_extra(ByteReader extra, std::initializer_list<uint64_t*> fields) {
  while (extra.left() >= 2 * sizeof(uint16_t)) {
    const auto tag = extra.get<uint16_t>();
    ByteReader values(extra.take(extra.get<uint16_t>()));
    for (uint64_t* field : fields) {
      if (tag == kZip64Tag && *field == kSeeZip64) *field = values.get<uint64_t>();
    }
  }
}

std::pair<std::string, ZipMember> read_entry(ByteReader& entry, std::string_view bytes) {
  check_archive(entry.take(4) == kDirectoryEntry);
  entry.take(4);  // versions
  const bool is_encrypted = (entry.get<uint16_t>() & 1) != 0;
  const auto method = entry.get<uint16_t>();
  if (is_encrypted || (method != 0 && method != Z_DEFLATED)) {
    throw Error("it is encrypted, or compressed by a method other than deflate");
  }
  entry.take(4);  // time and date
  const auto sum = entry.get<uint32_t>();
  uint64_t packed_size = entry.get<uint32_t>();
  uint64_t size = entry.get<uint32_t>();
  const auto name_size = entry.get<uint16_t>();
  const auto extra_size = entry.get<uint16_t>();
  const auto comment_size = entry.get<uint16_t>();
  entry.take(8);  // disk and attributes
  uint64_t offset = entry.get<uint32_t>();
  const std::string_view name = entry.take(name_size);
  read_zip64_extra(ByteReader(entry.take(extra_size)), {&size, &packed_size, &offset});
  entry.take(comment_size);

  ByteReader local(bytes, offset);
  check_archive(local.take(4) == kLocalHeader);
  local.take(22);  // what the entry has already said
  const auto local_name_size = local.get<uint16_t>();
  const auto local_extra_size = local.get<uint16_t>();
  check_archive(local.take(local_name_size) == name);
  local.take(local_extra_size);
  return {std::string(name), {local.take(packed_size), size, sum, method == Z_DEFLATED}};
}

void inflate_into(std::string& output, std::string_view input) {
  constexpr std::size_t kStep = 1 << 24;
  z_stream stream{};
  if (inflateInit2(&stream, -MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_streamp)> release(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(input.data()));
  stream.next_out = reinterpret_cast<Bytef*>(output.data());
  int status = Z_OK;
  while (status == Z_OK) {
    poll_abort();
    stream.avail_in = std::min(kStep, input.size() - stream.total_in);
    stream.avail_out = std::min(kStep, output.size() - stream.total_out);
    status = inflate(&stream, Z_NO_FLUSH);
  }
  check_archive(status == Z_STREAM_END && stream.total_out == output.size());
}

}  // namespace

void ZipWriter::add(const std::string& name, const std::function<void(const ByteSink&)>& produce) {
  uint32_t sum = 0;
  uint64_t size = 0;
  produce([&](std::string_view bytes) {
    sum = checksum(bytes, sum);
    size += bytes.size();
  });
  std::string extra = zip64_extra({size, size});
  const std::string header =
      std::string(kLocalHeader) + common_fields(name, sum, extra) + name + extra;
  sink_(header);
  produce(sink_);

  extra = zip64_extra({size, size, offset_});
  directory_ += kDirectoryEntry;
  put<uint16_t>(directory_, kZip64Version);
  directory_ += common_fields(name, sum, extra);
  directory_.append(10, '\0');  // comment, disk and attributes
  put<uint32_t>(directory_, kSeeZip64);
  directory_ += name + extra;
  offset_ += header.size() + size;
  ++count_;
}

void ZipWriter::finish() {
  std::string end(kDirectoryEnd64);
  put<uint64_t>(end, 44);  // the size of the rest of this record
  put<uint16_t>(end, kZip64Version);
  put<uint16_t>(end, kZip64Version);
  put<uint64_t>(end, 0);  // disks
  for (const uint64_t field : {count_, count_, directory_.size(), offset_}) {
    put<uint64_t>(end, field);
  }
  end += kLocator64;
  put<uint32_t>(end, 0);
  put<uint64_t>(end, offset_ + directory_.size());
  put<uint32_t>(end, 1);
  end += kDirectoryEnd;
  put<uint32_t>(end, 0);   // disks
  end.append(12, '\xFF');  // counts, size and offset are in the ZIP64 record
  put<uint16_t>(end, 0);   // no comment
  sink_(directory_);
  sink_(end);
}

std::string_view ZipMember::unpack(std::string& storage) const {
  std::string_view contents = packed;
  if (is_deflated) {
    constexpr uint64_t kBestDeflateRatio = 1032;
    check_archive(size / kBestDeflateRatio <= packed.size());
    require_memory(size, "a compressed array");
    storage.resize(size);
    inflate_into(storage, packed);
    contents = storage;
  }
  if (contents.size() != size || pav::checksum(contents) != checksum) {
    throw Error("the file is damaged: its checksum does not match");
  }
  return contents;
}

std::map<std::string, ZipMember> read_zip_directory(std::string_view bytes) {
  if (!bytes.starts_with("PK")) throw Error("it is not a .npz file");
  const std::size_t end_offset = bytes.rfind(kDirectoryEnd);
  if (end_offset == std::string_view::npos) throw Error("the file is truncated");
  ByteReader end(bytes, end_offset + 10);
  uint64_t count = end.get<uint16_t>();
  uint64_t size = end.get<uint32_t>();
  uint64_t offset = end.get<uint32_t>();
  end.take(end.get<uint16_t>());
  if (end_offset >= kLocator64Size && bytes.substr(end_offset - kLocator64Size, 4) == kLocator64) {
    ByteReader end64(bytes, ByteReader(bytes, end_offset - kLocator64Size + 8).get<uint64_t>());
    check_archive(end64.take(4) == kDirectoryEnd64);
    end64.take(28);  // size, versions and disks
    count = end64.get<uint64_t>();
    size = end64.get<uint64_t>();
    offset = end64.get<uint64_t>();
  }
  std::map<std::string, ZipMember> members;
  ByteReader directory(ByteReader(bytes, offset).take(size));
  while (directory.left() > 0) check_archive(members.insert(read_entry(directory, bytes)).second);
  check_archive(members.size() == count);
  return members;
}

}  // namespace pav
