#include <fmt/core.h>

#include "stdlib/files/text.hpp"
#include "stdlib/pictures/raster.hpp"
#include "stdlib/pictures/ticks.hpp"

namespace pav {
namespace {

constexpr std::string_view kResetStyle = "\x1B[0m";

// The nearest of the 216 colours that nearly every terminal has. White paper may be a black
// screen, so the outside is a grey that shows on both.
int terminal_colour(const Scene& scene, std::size_t layer) {
  constexpr int kMidGrey = 244;
  if (scene.is_outside(layer)) return kMidGrey;
  const auto level = [](int value) { return value < 48 ? 0 : std::max(1, (value - 35) / 40); };
  const auto [red, green, blue] = scene.layers[layer].colour;
  return 16 + 36 * level(red) + 6 * level(green) + level(blue);
}

char symbol(const Scene& scene, std::size_t layer) {
  return (scene.is_paving ? ".#+" : "#+o*x=%@")[layer];
}

// In colour, a character shows two pixels, one above the other.
std::string coloured_row(const Scene& scene, const Raster& raster, int row) {
  std::string line;
  std::string current(kResetStyle);
  for (int x = 0; x < raster.width; ++x) {
    const std::uint8_t upper = raster.pixels[2 * row * raster.width + x];
    const std::uint8_t lower = raster.pixels[(2 * row + 1) * raster.width + x];
    const auto code = [&](std::uint8_t pixel) {
      return terminal_colour(scene, Raster::layer_of(pixel));
    };
    std::string style(kResetStyle);
    if (upper != 0 || lower != 0)
      style += fmt::format("\x1B[38;5;{}m", code(upper != 0 ? upper : lower));
    if (upper != 0 && lower != 0) style += fmt::format("\x1B[48;5;{}m", code(lower));
    if (style != current) line += current = style;
    line += upper != 0 ? "▀" : lower != 0 ? "▄" : " ";
  }
  return line += kResetStyle;
}

std::string plain_row(const Scene& scene, const Raster& raster, int row) {
  std::string line;
  for (const std::uint8_t pixel :
       std::span(raster.pixels).subspan(row * raster.width, raster.width)) {
    line += pixel == 0 ? ' ' : symbol(scene, Raster::layer_of(pixel));
  }
  return line;
}

std::string cut_to(const std::string& text, int columns) {
  return to_utf8(code_points(printable(text)).substr(0, columns));
}

std::string legend_line(const Scene& scene, int columns, bool colour) {
  std::string line;
  for (std::size_t i = 0; i < scene.layers.size(); ++i) {
    const std::string& label = scene.layers[i].label;
    columns -= static_cast<int>(label.size()) + 4;
    if (label.empty() || columns < 0) break;
    const std::string key =
        colour ? fmt::format("\x1B[38;5;{}m█{}", terminal_colour(scene, i), kResetStyle)
               : std::string(1, symbol(scene, i));
    line += fmt::format("  {} {}", key, label);
  }
  return line.empty() ? line : line + '\n';
}

std::array<std::string, 2> end_labels(Interval range) {
  return {tick_label(range.lo, radius(range) / 20), tick_label(range.hi, radius(range) / 20)};
}

std::string horizontal_rule(int length) {
  std::string rule;
  while (length-- > 0) rule += "─";
  return rule;
}

}  // namespace

std::string draw_in_terminal(std::span<const Subpaving> parts, int columns, int rows, bool colour,
                             const PlotOptions& options) {
  const Scene scene = make_scene(parts, options, 2);
  if (scene.box_count() == 0) return "empty\n";
  columns = std::clamp(columns, 20, 1000);
  const bool is_flat = scene.axes.size() < 2;
  const auto [bottom, top] = is_flat ? std::array<std::string, 2>{} : end_labels(scene.view[1]);
  const std::string name = cut_to(scene.axis_name(1), 8);
  const int margin = std::min<int>(
      columns / 2, std::max({bottom.size(), top.size(), code_points(name).size(), std::size_t{1}}));

  int width = columns - margin - 2;
  int height = is_flat ? 1 : std::clamp(rows - (scene.is_projection ? 4 : 3), 2, 500);
  if (scene.equal) {
    // A character is about twice as high as it is wide.
    const double shape = 2 * (radius(scene.view[0]) / radius(scene.view[1]));
    width = std::min(width, static_cast<int>(std::lround(height * shape)));
    height = std::clamp(static_cast<int>(std::lround(width / shape)), 2, height);
  }
  const Raster raster =
      rasterise(scene, {scene.view, 1.0 * width, (colour ? 2.0 : 1.0) * height}, 0.5);

  std::string text;
  for (int row = 0; row < height; ++row) {
    const std::string label = row == 0            ? top
                              : row == height - 1 ? bottom
                              : row == height / 2 ? name
                                                  : "";
    text += fmt::format("{:>{}} │{}\n", cut_to(label, margin), margin,
                        colour ? coloured_row(scene, raster, row) : plain_row(scene, raster, row));
  }
  const std::string indent(margin + 1, ' ');
  const auto [left, right] = end_labels(scene.view[0]);
  const int between = std::max(1, width - static_cast<int>(left.size() + right.size()));
  text += indent + "└" + horizontal_rule(width) + '\n';
  text += cut_to(fmt::format("{} {}{:^{}}{}", indent, left, ' ' + scene.axis_name(0) + ' ', between,
                             right),
                 columns) +
          '\n';
  text += legend_line(scene, columns, colour);
  return scene.caption.empty() ? text : text + cut_to("  " + scene.caption, columns) + '\n';
}

}  // namespace pav
