#include <png.h>

#include "stdlib/base/error.hpp"
#include "stdlib/pictures/figure.hpp"
#include "stdlib/pictures/font.hpp"
#include "stdlib/pictures/pictures.hpp"

namespace pav {
namespace {

static_assert(sizeof(Colour) == 3);

// With no palette, the pixels are colours.
std::string encode_png(int width, int height, const void* pixels, std::span<const Colour> palette) {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = width;
  image.height = height;
  image.format = palette.empty() ? PNG_FORMAT_RGB : PNG_FORMAT_RGB_COLORMAP;
  image.colormap_entries = palette.size();
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(size, '\0');
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels, 0, palette.data()) == 0) {
    throw Error(image.message);
  }
  bytes.resize(size);
  return bytes;
}

// Takes units of the page, and draws pixels.
class Canvas {
 public:
  Canvas(const Figure& figure, double zoom)
      : zoom_(zoom),
        width_(pixel(figure.width)),
        height_(pixel(figure.height)),
        left_(pixel(figure.origin.x)),
        top_(pixel(figure.origin.y)),
        pixels_(static_cast<std::size_t>(width_) * height_, kPaper) {}

  void draw(const Raster& raster) {
    for (int y = 0; y < raster.height; ++y) {
      for (int x = 0; x < raster.width; ++x) {
        paint(left_ + x, top_ + y, raster.palette[raster.pixels[y * raster.width + x]]);
      }
    }
  }

  void draw(const Bar& bar) {
    const int left = pixel(bar.area.left);
    const int top = pixel(bar.area.top);
    for (int y = top; y < std::max(pixel(bar.area.bottom), top + 1); ++y) {
      for (int x = left; x < std::max(pixel(bar.area.right), left + 1); ++x)
        paint(x, y, bar.colour);
    }
  }

  void draw(const Caption& caption) {
    const int half = pixel(text_width(caption.text, caption.size) / 2);
    const int x = pixel(caption.anchor.x);
    const int y = pixel(caption.anchor.y);
    draw_text(caption.text, caption.size * zoom_, [&](int along, int down, double share) {
      if (caption.runs_upward) {
        paint(x + down, y + half - along, kInk, share);
      } else {
        paint(x - half + along, y + down, kInk, share);
      }
    });
  }

  void draw_disc(const Dot& dot, double radius, Colour colour) {
    const int reach = pixel(radius) + 1;
    for (int y = -reach; y <= reach; ++y) {
      for (int x = -reach; x <= reach; ++x) {
        paint(left_ + static_cast<int>(dot.centre.x) + x, top_ + static_cast<int>(dot.centre.y) + y,
              colour, std::clamp(radius * zoom_ + 0.5 - std::hypot(x, y), 0.0, 1.0));
      }
    }
  }

  std::string encode() const { return encode_png(width_, height_, pixels_.data(), {}); }

 private:
  int pixel(double length) const { return static_cast<int>(std::lround(length * zoom_)); }

  void paint(int x, int y, Colour colour, double share = 1) {
    if (x < 0 || x >= width_ || y < 0 || y >= height_) return;
    Colour& target = pixels_[static_cast<std::size_t>(y) * width_ + x];
    target = share == 1 ? colour : target.mixed(colour, share);
  }

  double zoom_;
  int width_;
  int height_;
  int left_;
  int top_;
  std::vector<Colour> pixels_;
};

}  // namespace

std::string raster_png(const Raster& raster) {
  return encode_png(raster.width, raster.height, raster.pixels.data(), raster.palette);
}

std::string draw_png(const Scene& scene) {
  const Figure figure = lay_out(scene);
  // With no size given, there are enough pixels for print.
  const double zoom = scene.size ? figure.zoom : 2;
  const Raster raster = rasterise(scene, figure.in_pixels(zoom), zoom);
  Canvas canvas(figure, zoom);
  canvas.draw(raster);
  for (const Bar& bar : figure.bars) canvas.draw(bar);
  for (const Dot& dot : raster.dots) {
    canvas.draw_disc(dot, kDotRadius + 0.5, scene.layers[dot.layer].colour.outline());
    canvas.draw_disc(dot, kDotRadius - 0.5, scene.layers[dot.layer].colour);
  }
  for (const Caption& caption : figure.captions) canvas.draw(caption);
  return canvas.encode();
}

}  // namespace pav
