#include "stdlib/pictures/figure.hpp"

#include "stdlib/files/text.hpp"
#include "stdlib/pictures/font.hpp"
#include "stdlib/pictures/ticks.hpp"

namespace pav {
namespace {

constexpr double kMargin = 12;
constexpr double kTitleSize = 19;
constexpr double kNameSize = 17;
constexpr double kTextSize = 14;
constexpr double kLineHeight = 24;
constexpr double kTickLength = 5;
constexpr double kSwatch = 14;
constexpr double kLeastFrame = 40;

std::string shortened(const std::string& text, double size, double room) {
  if (text_width(text, size) <= room) return text;
  std::u32string codes = code_points(text).substr(0, 300);
  while (!codes.empty() && text_width(to_utf8(codes) + "…", size) > room) codes.pop_back();
  return to_utf8(codes) + "…";
}

std::vector<std::string> wrapped(std::string text, double size, double room) {
  constexpr std::size_t kMostLines = 3;
  std::vector<std::string> lines;
  while (!text.empty()) {
    std::size_t end = text.size();
    if (lines.size() + 1 < kMostLines && text_width(text, size) > room) {
      end = text.rfind(' ', shortened(text, size, room).size() - std::string_view("…").size());
    }
    lines.push_back(shortened(text.substr(0, end), size, room));
    text.erase(0, std::min(end, text.size() - 1) + 1);
  }
  return lines;
}

double widest_label(const std::vector<Tick>& marks) {
  double width = 0;
  for (const Tick& tick : marks) width = std::max(width, text_width(tick.label, kTextSize));
  return width;
}

class Layout {
 public:
  explicit Layout(const Scene& scene) : scene_(scene), is_flat_(scene.axes.size() == 1) {
    const auto [width, height] = scene.size.value_or(std::array{720.0, 680.0});
    figure_.zoom = std::clamp(std::min(width / 800, height / 600), 1.0, kInfinity);
    // A small page is a smaller copy of the least that has room for everything.
    figure_.zoom *= std::min({1.0, width / 360, height / (is_flat_ ? 150 : 300)});
    figure_.width = width / figure_.zoom;
    figure_.height = height / figure_.zoom;
    title_ = wrapped(scene.title, kTitleSize, figure_.width - 2 * kMargin);
    caption_ = wrapped(scene.caption, kTextSize, figure_.width - 2 * kMargin);
    arrange_legend();
    // The frame's size decides the ticks, whose labels decide the margins.
    for (int pass = 0; pass < 3; ++pass) {
      fit_frame();
      choose_ticks();
    }
    place_frame();
  }

  Figure finish() && {
    double y = figure_.origin.y - above() + kMargin - 6;
    for (const std::string& line : title_) add_text({middle_, y += kLineHeight}, line, kTitleSize);
    add_axes();
    y = figure_.origin.y + figure_.viewport.height + 46;
    for (const LegendRow& row : legend_) add_legend_row(row, y += kLineHeight);
    for (const std::string& line : caption_) add_text({middle_, y += kLineHeight}, line, kTextSize);
    return std::move(figure_);
  }

 private:
  struct LegendRow {
    std::vector<std::pair<Colour, std::string>> entries;
    double width = -kLineHeight;
  };

  static double entry_width(const std::string& label) {
    return kSwatch + 6 + text_width(label, kTextSize) + kLineHeight;
  }

  void arrange_legend() {
    const double room = figure_.width - 2 * kMargin;
    for (const Layer& layer : scene_.layers) {
      if (layer.label.empty()) continue;
      const std::string label = shortened(layer.label, kTextSize, room - 2 * kSwatch);
      if (legend_.empty() || legend_.back().width + entry_width(label) > room)
        legend_.emplace_back();
      legend_.back().entries.emplace_back(layer.colour, label);
      legend_.back().width += entry_width(label);
    }
  }

  double above() const { return kMargin + (title_.empty() ? 4 : 8 + kLineHeight * title_.size()); }
  double below() const { return 46 + kLineHeight * (legend_.size() + caption_.size()) + kMargin; }
  double at_right() const { return std::max(20.0, widest_label(x_ticks_) / 2 + 4); }
  double at_left() const {
    return std::max(at_right(), is_flat_ ? 0 : kMargin + kLineHeight + widest_label(y_ticks_) + 10);
  }

  void fit_frame() {
    Viewport& frame = figure_.viewport;
    frame = {scene_.view, std::max(kLeastFrame, std::floor(figure_.width - at_left() - at_right())),
             std::max(kLeastFrame, std::floor(figure_.height - above() - below()))};
    if (!scene_.size) frame.height = is_flat_ ? 56 : scene_.equal ? 600 : 480;
    if (!scene_.equal) return;
    const double unit =
        std::max(radius(frame.view[0]) / frame.width, radius(frame.view[1]) / frame.height);
    const auto fit = [&](Interval& range, double& length) {
      const double natural = radius(range) / unit;
      length = std::max(kLeastFrame, std::round(natural));
      if (natural >= kLeastFrame) return;
      const double margin = unit * (length - natural);
      range = intersect({range.lo - margin, range.hi + margin}, {-kLargest, kLargest});
    };
    fit(frame.view[0], frame.width);
    fit(frame.view[1], frame.height);
  }

  void choose_ticks() {
    if (scene_.axes.empty()) return;
    const Viewport& frame = figure_.viewport;
    const double spacing = std::max(60.0, widest_label(x_ticks_) + 20);
    x_ticks_ = ticks(frame.view[0], frame.width / spacing, scene_.axes[0].is_integer());
    if (!is_flat_) y_ticks_ = ticks(frame.view[1], frame.height / 60, scene_.axes[1].is_integer());
  }

  // With no size given, the page shrinks to what is on it.
  void place_frame() {
    const double width = at_left() + figure_.viewport.width + at_right();
    const double height = above() + figure_.viewport.height + below();
    double text = 0;
    for (const std::string& line : title_) text = std::max(text, text_width(line, kTitleSize));
    for (const std::string& line : caption_) text = std::max(text, text_width(line, kTextSize));
    for (const LegendRow& row : legend_) text = std::max(text, row.width);
    if (!scene_.size) {
      figure_.width = std::ceil(std::max(width, text + 2 * kMargin));
      figure_.height = height;
    }
    figure_.origin = {std::floor((figure_.width - width) / 2 + at_left()),
                      std::floor((figure_.height - height) / 2 + above())};
    middle_ =
        std::min(figure_.origin.x + figure_.viewport.width / 2, figure_.width - kMargin - text / 2);
  }

  void add_text(Point anchor, const std::string& text, double size, bool runs_upward = false) {
    if (!text.empty()) figure_.captions.push_back({anchor, text, size, runs_upward});
  }

  void add_line(const Rectangle& area) { figure_.bars.push_back({area, kInk}); }

  // The frame lies just outside the viewport, so that it hides nothing.
  void add_axes() {
    const Viewport& frame = figure_.viewport;
    const auto [left, top] = figure_.origin;
    const double right = left + frame.width;
    const double bottom = top + frame.height;
    add_line({left - 1, top - 1, right + 1, top});
    add_line({left - 1, bottom, right + 1, bottom + 1});
    add_line({left - 1, top, left, bottom});
    add_line({right, top, right + 1, bottom});
    for (const auto& [value, label] : x_ticks_) {
      const double x = left + frame.x(value);
      add_line({x - 0.5, bottom, x + 0.5, bottom + 1 + kTickLength});
      add_text({x, bottom + 22}, label, kTextSize);
    }
    for (const auto& [value, label] : y_ticks_) {
      const double y = top + frame.y(value);
      add_line({left - 1 - kTickLength, y - 0.5, left, y + 0.5});
      add_text({left - 10 - text_width(label, kTextSize) / 2, y + 5}, label, kTextSize);
    }
    add_text({(left + right) / 2, bottom + 44},
             shortened(scene_.axis_name(0), kNameSize, figure_.width * 0.8), kNameSize);
    // A short name reads better upright.
    const std::string name = shortened(scene_.axis_name(1), kNameSize, figure_.height * 0.7);
    const double x = left - 10 - widest_label(y_ticks_) - 14;
    const bool is_long = text_width(name, kNameSize) > kLineHeight;
    add_text({is_long ? x + 3 : x, (top + bottom) / 2 + (is_long ? 0 : 5)}, name, kNameSize,
             is_long);
  }

  void add_legend_row(const LegendRow& row, double y) {
    double x = middle_ - row.width / 2;
    for (const auto& [colour, label] : row.entries) {
      const double left = std::round(x);
      figure_.bars.push_back({{left, y + 2 - kSwatch, left + kSwatch, y + 2}, colour.outline()});
      figure_.bars.push_back({{left + 1, y + 3 - kSwatch, left + kSwatch - 1, y + 1}, colour});
      add_text({x + kSwatch + 6 + text_width(label, kTextSize) / 2, y}, label, kTextSize);
      x += entry_width(label);
    }
  }

  const Scene& scene_;
  const bool is_flat_;
  Figure figure_;
  std::vector<std::string> title_;
  std::vector<std::string> caption_;
  std::vector<LegendRow> legend_;
  std::vector<Tick> x_ticks_;
  std::vector<Tick> y_ticks_;
  double middle_ = 0;
};

}  // namespace

Figure lay_out(const Scene& scene) { return Layout(scene).finish(); }

}  // namespace pav
