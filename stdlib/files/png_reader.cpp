#include <png.h>

#include <array>
#include <csetjmp>

#include "stdlib/files/binary.hpp"
#include "stdlib/files/bitmap.hpp"
#include "stdlib/files/text.hpp"

namespace pav {
namespace {

// libpng's simple interface would correct the gamma, and so move greys across a threshold.
class PngReader {
 public:
  explicit PngReader(std::string_view bytes)
      : rest_(bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error, on_warning)),
        info_(png_create_info_struct(png_)) {}
  ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;

  Bitmap read() && {
    if (info_ == nullptr) throw std::bad_alloc();
    const std::size_t file_size = rest_.size();
    png_set_read_fn(png_, this, on_read);
    guarded([&] {
      png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
      png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
      png_read_info(png_, info_);
    });
    Bitmap bitmap;
    bitmap.width = png_get_image_width(png_, info_);
    bitmap.height = png_get_image_height(png_, info_);
    bitmap.check_size();
    if (png_get_rowbytes(png_, info_) * bitmap.height / kBestDeflateRatio > file_size) {
      throw Error("the file is truncated or damaged: it is too short for its pixels");
    }
    int passes = 1;
    guarded([&] {
      png_set_expand(png_);
      passes = png_set_interlace_handling(png_);
      png_read_update_info(png_, info_);
    });
    bitmap.colours = png_get_channels(png_, info_) < 3 ? 1 : 3;
    bitmap.has_alpha = png_get_channels(png_, info_) % 2 == 0;
    bitmap.maximum = (1U << png_get_bit_depth(png_, info_)) - 1;
    bitmap.allocate();
    for (std::size_t step = 0; step < passes * bitmap.height; ++step) {
      poll_abort();
      std::uint8_t* const row = &bitmap.bytes[step % bitmap.height * bitmap.row_bytes()];
      guarded([&] { png_read_row(png_, row, nullptr); });
    }
    guarded([&] { png_read_end(png_, nullptr); });
    return bitmap;
  }

 private:
  // An error jumps out of `step`, which therefore must own nothing.
  template <class Step>
  void guarded(Step step) {
    if (setjmp(png_jmpbuf(png_)) != 0) {
      throw Error("the file is truncated or damaged: " + printable(complaint_.data()));
    }
    step();
  }

  static void on_read(png_structp png, png_bytep into, std::size_t count) {
    std::string_view& rest = static_cast<PngReader*>(png_get_io_ptr(png))->rest_;
    if (count > rest.size()) png_error(png, "it ends before its data does");
    rest.remove_prefix(rest.copy(reinterpret_cast<char*>(into), count));
  }

  static void on_error(png_structp png, png_const_charp message) {
    auto& complaint = static_cast<PngReader*>(png_get_error_ptr(png))->complaint_;
    std::string_view(message).copy(complaint.data(), complaint.size() - 1);
    png_longjmp(png, 1);
  }

  static void on_warning(png_structp /*png*/, png_const_charp /*message*/) {}

  std::string_view rest_;
  std::array<char, 200> complaint_{};
  png_structp png_;
  png_infop info_;
};

}  // namespace

Bitmap read_png(std::string_view bytes) { return PngReader(bytes).read(); }

}  // namespace pav
