#include "stdlib/pictures/plot.hpp"

#include <fmt/core.h>

#include "stdlib/base/error.hpp"
#include "stdlib/files/files.hpp"
#include "stdlib/files/output_file.hpp"
#include "stdlib/pictures/pictures.hpp"

namespace pav {

namespace {

// Three out of more axes would be a projection all the same, and a view asks for a section.
std::size_t png_dimension(std::span<const Subpaving> parts, const PlotOptions& options) {
  if (!options.axes.empty()) return 3;
  return !options.view && leading_axes(parts).dimension() <= 3 ? 3 : 2;
}

}  // namespace

void plot(const std::string& path, std::span<const Subpaving> parts, const PlotOptions& options) {
  const std::string extension = extension_of(path);
  std::string picture;
  try {
    if (extension == ".svg") {
      picture = draw_svg(make_scene(parts, options, 2));
    } else if (extension == ".png") {
      picture = draw_png(make_scene(parts, options, png_dimension(parts, options)));
    } else if (extension == ".html") {
      picture = draw_html(make_scene(parts, options, 3));
    } else {
      throw Error("the name must end in .svg, .png or .html");
    }
  } catch (const Error& error) {
    throw Error(fmt::format("cannot plot {}: {}", path, error.what()));
  }
  replace_file(path, [&](const ByteSink& sink) { sink(picture); });
}

}  // namespace pav
