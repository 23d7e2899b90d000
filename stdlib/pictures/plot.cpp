#include "stdlib/pictures/plot.hpp"

#include <fmt/core.h>

#include "stdlib/base/error.hpp"
#include "stdlib/files/files.hpp"
#include "stdlib/files/output_file.hpp"
#include "stdlib/pictures/pictures.hpp"

namespace pav {

void plot(const std::string& path, std::span<const Subpaving> parts, const PlotOptions& options) {
  const std::string extension = extension_of(path);
  std::string picture;
  try {
    if (extension == ".svg") {
      picture = draw_svg(make_scene(parts, options, 2));
    } else if (extension == ".png") {
      picture = draw_png(make_scene(parts, options, 2));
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
