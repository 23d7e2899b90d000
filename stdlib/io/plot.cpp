#include "stdlib/io/plot.hpp"

#include <fmt/core.h>

#include "stdlib/base/error.hpp"
#include "stdlib/io/files.hpp"
#include "stdlib/io/output_file.hpp"
#include "stdlib/io/pictures.hpp"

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
