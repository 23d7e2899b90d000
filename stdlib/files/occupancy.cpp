#include "stdlib/files/occupancy.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "stdlib/base/error.hpp"
#include "stdlib/base/limits.hpp"
#include "stdlib/base/memory.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/files/input_file.hpp"

namespace pav {
namespace {

// A point that may be in either of two cells goes to the greater.
enum class Cell : std::uint8_t { Free, Beyond, Unknown, Occupied };
using CellRow = std::vector<Cell>;

// Gives the cell of each pixel. A level is the sum of a pixel's colours.
class CellReader {
 public:
  CellReader(const Bitmap& bitmap, const Thresholds& thresholds)
      : bitmap_(bitmap), white_(bitmap.colours * bitmap.maximum), cell_at_(white_ + 1) {
    const double full = thresholds.is_raw ? 100.0 * bitmap.colours : white_;
    const Number occupied = evaluate(Op::Mul, thresholds.occupied_above, full);
    const Number free = evaluate(Op::Mul, thresholds.free_below, full);
    for (unsigned level = 0; level <= white_; ++level) {
      const double weight = thresholds.is_raw || thresholds.is_negated ? level : white_ - level;
      const Orders to_free = possible_orders(weight, free);
      cell_at_[level] = weight > full                               ? Cell::Unknown
                        : possible_orders(weight, occupied).greater ? Cell::Occupied
                        : to_free.equal || to_free.greater          ? Cell::Unknown
                                                                    : Cell::Free;
    }
  }

  // With a cell beyond each end.
  void read(std::size_t row, CellRow& cells) {
    const std::size_t channels = bitmap_.channels();
    for (std::size_t x = 0, at = row * bitmap_.width * channels; x < bitmap_.width; ++x) {
      unsigned level = bitmap_.sample(at);
      if (bitmap_.colours == 3) level += bitmap_.sample(at + 1) + bitmap_.sample(at + 2);
      at += channels;
      const unsigned alpha = bitmap_.has_alpha ? bitmap_.sample(at - 1) : bitmap_.maximum;
      cells[x + 1] = alpha == bitmap_.maximum ? cell_at_[level] : translucent(level, alpha);
      has_unexplored_ |= level == unexplored();
    }
  }

  // ROS 2's saver has written a threshold that takes its own grey for free.
  bool has_freed_the_unexplored() const {
    return has_unexplored_ && bitmap_.maximum == 255 && cell_at_[unexplored()] == Cell::Free;
  }

 private:
  unsigned unexplored() const { return 205 * bitmap_.colours; }

  // It is known only if it is the same over black and over white.
  Cell translucent(std::uint64_t level, std::uint64_t alpha) const {
    const std::uint64_t most = bitmap_.maximum;
    const Cell over_black = cell_at_[level * alpha / most];
    const Cell over_white = cell_at_[(level * alpha + white_ * (most - alpha) + most - 1) / most];
    return over_black == over_white ? over_black : Cell::Unknown;
  }

  const Bitmap& bitmap_;
  unsigned white_;
  CellRow cell_at_;
  bool has_unexplored_ = false;
};

// Each is worked out from the ends as a fraction, so no error builds up along the axis.
std::vector<Interval> cell_edges(const Number& range, std::size_t cells, Variable axis) {
  const Number length = evaluate(Op::Sub, range.upper(), range.lower());
  const Number step = evaluate(Op::Div, length, 1.0 * cells);
  std::vector<Interval> edges{range.lower_end()};
  for (std::size_t i = 1; i <= cells; ++i) {
    const Number edge = i < cells
                            ? evaluate(Op::Add, range.lower(), evaluate(Op::Mul, step, 1.0 * i))
                            : range.upper();
    if (!(edges.back().hi < edge.lo()) || !std::isfinite(edges.back().lo) ||
        std::isinf(edge.hi())) {
      throw Error(
          fmt::format("{} in {} cannot be cut into {} cells: the range must be bounded, "
                      "and its ends known to well within a cell",
                      axis.name(), to_string(range), cells));
    }
    edges.push_back(edge.enclosure());
  }
  return edges;
}

// Joins like cells along a row into runs, and a run to the same one in the next row.
class RunMerger {
 public:
  RunMerger(const Axes* axes, std::vector<Interval> edges)
      : edges_(std::move(edges)), occupied_(axes), free_(axes), unknown_(axes) {}

  // The row reaches from `bottom` up to where the next one starts.
  void add_row(const CellRow& cells, double bottom) {
    next_.clear();
    auto below = open_.begin();
    for (std::size_t first = 1, end = 1; first + 1 < cells.size(); first = end) {
      const Cell cell = cells[first];
      while (end + 1 < cells.size() && cells[end] == cell) ++end;
      if (cell == Cell::Beyond) continue;
      const Interval left = edges_[first - 1];
      const Interval right = edges_[end - 1];
      Run run{
          {cells[first - 1] > cell ? left.hi : left.lo, cells[end] > cell ? right.lo : right.hi},
          bottom,
          cell};
      for (; below != open_.end() && below->side.lo <= run.side.lo; ++below) {
        if (below->side == run.side && below->cell == cell) {
          run.bottom = below->bottom;
        } else {
          close(*below, bottom);
        }
      }
      next_.push_back(run);
    }
    for (; below != open_.end(); ++below) close(*below, bottom);
    std::swap(open_, next_);
  }

  Occupancy finish(double top) && {
    for (const Run& run : open_) close(run, top);
    return {
        std::move(occupied_).finish(), std::move(free_).finish(), std::move(unknown_).finish(), {}};
  }

 private:
  struct Run {
    Interval side;
    double bottom;
    Cell cell;
  };

  void close(const Run& run, double top) {
    constexpr std::size_t kBatch = 1 << 16;
    SubpavingBuilder& part = run.cell == Cell::Occupied ? occupied_
                             : run.cell == Cell::Free   ? free_
                                                        : unknown_;
    part.add(std::array{run.side, Interval{run.bottom, top}});
    if (part.size() % kBatch == 0) require_memory(2.0 * kBatch * sizeof(Interval), "the map");
  }

  std::vector<Interval> edges_;
  std::vector<Run> open_;
  std::vector<Run> next_;
  SubpavingBuilder occupied_;
  SubpavingBuilder free_;
  SubpavingBuilder unknown_;
};

// A map that was saved on another machine often names its image by a path there.
std::string image_path(const std::string& yaml_path, const std::string& image,
                       std::vector<std::string>& warnings) {
  namespace fs = std::filesystem;
  const fs::path folder = fs::path(yaml_path).parent_path();
  const fs::path named = folder / image;
  const fs::path beside = folder / named.filename();
  std::error_code ignored;
  if (fs::exists(named, ignored) || !fs::is_regular_file(beside, ignored)) return named;
  warnings.push_back(fmt::format("{} names {}, which is not there, so {} is read instead",
                                 yaml_path, image, beside.string()));
  return beside;
}

}  // namespace

// The enclosure of an edge is a sliver of a cell, of the greater kind of those that it parts. So a
// point of `free` is in a free cell wherever the edge is, and free neighbours stay joined.
Occupancy occupancy_of(const Bitmap& bitmap, const Placing& placing, const Thresholds& thresholds) {
  const std::vector<Variable>& axes = placing.axes->variables();
  RunMerger merger(placing.axes, cell_edges(placing.ranges[0], bitmap.width, axes[0]));
  const std::vector<Interval> edges = cell_edges(placing.ranges[1], bitmap.height, axes[1]);
  CellReader reader(bitmap, thresholds);
  const CellRow beyond(bitmap.width + 2, Cell::Beyond);
  CellRow below = beyond;
  CellRow above = beyond;
  for (std::size_t row = 0; row <= bitmap.height; ++row) {
    poll_abort();
    if (row < bitmap.height) {
      reader.read(bitmap.height - 1 - row, above);
    } else {
      above = beyond;
    }
    if (!edges[row].is_point()) {
      std::ranges::transform(below, above, below.begin(),
                             [](Cell a, Cell b) { return std::max(a, b); });
      merger.add_row(below, edges[row].lo);
    }
    if (row < bitmap.height) merger.add_row(above, edges[row].hi);
    std::swap(below, above);
  }
  Occupancy map = std::move(merger).finish(edges.back().hi);
  if (reader.has_freed_the_unexplored() && !thresholds.is_negated) {
    map.warnings.emplace_back(
        "the map's `free_thresh` makes grey 205 free, though ROS saves unexplored cells in that "
        "grey; 0.196 leaves them unknown");
  }
  return map;
}

Occupancy read_occupancy(const std::string& image_path, const Placing& placing) {
  return occupancy_of(parse_file(image_path, kMaxImageBytes, read_bitmap), placing, {});
}

Occupancy read_ros_occupancy(const std::string& yaml_path, const Axes* axes) {
  const RosMap ros = parse_file(yaml_path, kMaxRosMapBytes, parse_ros_map);
  std::vector<std::string> warnings;
  const Bitmap bitmap =
      parse_file(image_path(yaml_path, ros.image, warnings), kMaxImageBytes, read_bitmap);
  const auto range = [&](const Number& start, double cells) {
    return Number::between(start,
                           evaluate(Op::Add, start, evaluate(Op::Mul, ros.resolution, cells)));
  };
  const Placing placing{axes,
                        {range(ros.origin[0], bitmap.width), range(ros.origin[1], bitmap.height)}};
  Occupancy map = occupancy_of(bitmap, placing, ros.thresholds);
  map.warnings.insert(map.warnings.begin(), warnings.begin(), warnings.end());
  return map;
}

}  // namespace pav
