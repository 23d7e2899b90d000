// Pictures of subpavings. Three parts are outside, inside and boundary.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "stdlib/files/paving.hpp"

namespace pav {

// Whatever is left empty is chosen from the data.
struct PlotOptions {
  std::string title;
  std::vector<Variable> axes;
  std::vector<std::string> colors;
  std::vector<std::string> labels;
  std::optional<bool> equal;
  std::optional<std::array<double, 2>> size;  // in pixels
  std::optional<Box> view;
};

// The extension chooses the format. Throws an `Error` that names the file.
void plot(const std::string& path, std::span<const Subpaving> parts,
          const PlotOptions& options = {});

// Lines of text, with axes and a legend, that fit a terminal of at least 20 columns and 6 rows.
std::string draw_in_terminal(std::span<const Subpaving> parts, int columns, int rows, bool colour);

}  // namespace pav
