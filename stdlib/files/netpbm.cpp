// PBM, PGM and PPM: P1 to P3 are text, and P4 to P6 are the same in binary.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "stdlib/base/error.hpp"
#include "stdlib/base/memory.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/base/text_file.hpp"
#include "stdlib/files/bitmap.hpp"
#include "stdlib/files/text.hpp"

namespace pav {
namespace {

bool is_white_space(char byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); }

bool starts_netpbm(std::string_view bytes, char first, char last) {
  return bytes.size() > 2 && bytes[0] == 'P' && bytes[1] >= first && bytes[1] <= last &&
         (is_white_space(bytes[2]) || bytes[2] == '#');
}

class NetpbmReader {
 public:
  explicit NetpbmReader(std::string_view bytes) : bytes_(bytes), rest_(bytes.substr(2)) {}

  Bitmap read() && {
    const int kind = bytes_[1] - '1';
    has_bits_ = kind % 3 == 0;
    bitmap_.colours = kind % 3 == 2 ? 3 : 1;
    bitmap_.width = take_number("the width");
    bitmap_.height = take_number("the height");
    bitmap_.check_size();
    bitmap_.maximum = has_bits_ ? 1 : take_number("the level of white");
    if (bitmap_.maximum == 0 || bitmap_.maximum > UINT16_MAX) {
      throw failure("the level of white must be from 1 to 65535");
    }
    if (kind < 3) {
      read_plain();
    } else {
      read_raw();
    }
    return std::move(bitmap_);
  }

 private:
  Error failure(std::string_view cause) const {
    const auto line = std::count(bytes_.data(), rest_.data(), '\n') + 1;
    return Error(fmt::format("line {}: {}", line, cause));
  }

  Error misfit(std::string_view how) const {
    return Error(
        fmt::format("the file is {} for {} by {} pixels", how, bitmap_.width, bitmap_.height));
  }

  std::size_t sample_count() const { return bitmap_.width * bitmap_.height * bitmap_.colours; }

  void skip_comment() {
    if (!rest_.starts_with('#')) return;
    rest_.remove_prefix(std::min(rest_.find_first_of("\r\n"), rest_.size()));
  }

  void skip_space() {
    for (skip_comment(); !rest_.empty() && is_white_space(rest_[0]); skip_comment()) {
      rest_.remove_prefix(1);
    }
  }

  unsigned take_number(std::string_view what, std::size_t most_digits = SIZE_MAX) {
    skip_space();
    if (rest_.empty()) throw failure(fmt::format("the file ends where {} should be", what));
    const auto ends_word = [](char byte) { return is_white_space(byte) || byte == '#'; };
    std::string_view word = rest_.substr(0, most_digits);
    word = word.substr(0, std::ranges::find_if(word, ends_word) - word.begin());
    unsigned number = 0;
    const auto [end, status] = std::from_chars(word.data(), word.data() + word.size(), number);
    if (status != std::errc{} || end != word.data() + word.size()) {
      throw failure(fmt::format("{} must be a whole number, not {}", what, excerpt(word)));
    }
    rest_.remove_prefix(word.size());
    return number;
  }

  // In a PBM, 1 is black, and digits need no space between them.
  void read_plain() {
    if (rest_.size() < sample_count()) throw misfit("too short");
    bitmap_.allocate();
    std::uint8_t* next = bitmap_.bytes.data();
    for (std::size_t i = 0; i < sample_count(); ++i) {
      poll_abort();
      const unsigned sample = take_number("a pixel", has_bits_ ? 1 : SIZE_MAX);
      if (sample > bitmap_.maximum) throw failure(above_white(sample));
      if (bitmap_.sample_bytes() == 2) *next++ = sample >> 8;
      *next++ = has_bits_ ? 1 - sample : sample;
    }
    skip_space();
    if (!rest_.empty()) throw failure(misfit("too long").what());
  }

  // Bytes to spare may come from a transfer that changed line ends, and so shifted every row. Only
  // a last line end is let pass, and only after a header that shows no such change.
  void find_raster(std::size_t size) {
    skip_comment();
    const bool has_windows_end = rest_.starts_with("\r\n");
    rest_.remove_prefix(std::min<std::size_t>(rest_.size(), has_windows_end ? 2 : 1));
    if (rest_.size() < size) throw misfit("too short");
    const std::string_view spare = rest_.substr(size);
    if (spare.empty() || (!has_windows_end && (spare == "\n" || spare == "\r\n"))) return;
    throw Error(misfit("too long").what() + std::string("; it may have been copied as text"));
  }

  void read_raw() {
    const std::size_t stride = has_bits_ ? (bitmap_.width + 7) / 8 : bitmap_.row_bytes();
    find_raster(stride * bitmap_.height);
    bitmap_.allocate();
    for (std::size_t row = 0; row < bitmap_.height; ++row) {
      poll_abort();
      const std::string_view source = rest_.substr(row * stride, stride);
      std::uint8_t* const target = &bitmap_.bytes[row * bitmap_.row_bytes()];
      if (!has_bits_) source.copy(reinterpret_cast<char*>(target), stride);
      for (std::size_t x = 0; has_bits_ && x < bitmap_.width; ++x) {
        target[x] = ~source[x / 8] >> (7 - x % 8) & 1;
      }
    }
    if (bitmap_.maximum == UINT8_MAX || bitmap_.maximum == UINT16_MAX) return;
    for (std::size_t i = 0; i < sample_count(); ++i) {
      if (bitmap_.sample(i) > bitmap_.maximum) throw Error(above_white(bitmap_.sample(i)));
    }
  }

  std::string above_white(unsigned sample) const {
    return fmt::format("a pixel is {}, but the header allows at most {}", sample, bitmap_.maximum);
  }

  std::string_view bytes_;
  std::string_view rest_;
  bool has_bits_ = false;
  Bitmap bitmap_;
};

}  // namespace

Bitmap read_netpbm(std::string_view bytes) {
  if (starts_netpbm(bytes, '4', '6')) return NetpbmReader(bytes).read();
  // The first character comes after a byte-order mark at most.
  if (bytes.substr(0, 16).find('P') != std::string_view::npos) {
    require_memory(bytes.size(), "the text");
    const std::string decoded = decode_text(bytes, "it");
    std::string_view text = decoded;
    while (!text.empty() && is_white_space(text[0])) text.remove_prefix(1);
    if (starts_netpbm(text, '1', '3')) return NetpbmReader(text).read();
  }
  throw Error("it is not a PNG, PGM, PBM or PPM image");
}

}  // namespace pav
