#include "stdlib/pictures/ticks.hpp"

#include <fmt/core.h>

#include "stdlib/pictures/scene.hpp"

namespace pav {

std::string tick_label(double value, double step) {
  if (value == 0) return "0";
  const auto exponent = [](double x) { return static_cast<int>(std::floor(std::log10(x) + 1e-9)); };
  const int leading = exponent(std::abs(value));
  const int digits = std::clamp(leading - exponent(step) + 1, 1, 17);
  return fmt::format("{:.{}g}", value, leading < 6 ? std::max(digits, leading + 1) : digits);
}

std::vector<Tick> ticks(Interval range, double gaps, bool whole_numbers) {
  const double least = radius(range) / std::max(gaps / 2, 1.25);
  const double power = std::pow(10.0, std::floor(std::log10(least)));
  double step = power;
  for (const double multiple : {2, 5, 10}) {
    // One tick alone shows no scale.
    const double wider = multiple * power;
    if (step < least && std::floor(range.hi / wider) > std::ceil(range.lo / wider)) step = wider;
  }
  if (whole_numbers && radius(range) >= 0.5) step = std::max(step, 1.0);
  const double first = std::ceil(range.lo / step - 1e-9);
  const double count = std::floor(range.hi / step + 1e-9) - first + 1;
  std::vector<Tick> result;
  for (int i = 0; i < count; ++i) {
    const double value = (first + i) * step;
    std::string label = tick_label(value, step);
    if (label.starts_with('-')) label.replace(0, 1, "\u2212");
    result.push_back({std::clamp(value, range.lo, range.hi), std::move(label)});
  }
  return result;
}

}  // namespace pav
