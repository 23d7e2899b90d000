// Finds which boxes of an attractor map onto which, with `BoxGraph` and with CGAL's box
// intersection. It prints processor seconds; CGAL is given the images, and only counts the pairs.
#include "stdlib/dynamics/box_graph.hpp"

#include <CGAL/box_intersection_d.h>
#include <fmt/core.h>

#include <ctime>

#include "stdlib/interval/rounding.hpp"
#include "stdlib/interval/scratch.hpp"
#include "stdlib/subpaving/cutting.hpp"

namespace pav::dynamics {
namespace {

template <class Work>
double seconds_for(Work work) {
  const std::clock_t start = std::clock();
  work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

Subpaving attractor(const Step& step, const Axes* axes, std::size_t least) {
  Subpaving boxes(Box{axes, std::vector<Interval>(axes->dimension(), {-2, 2})});
  while (boxes.size() < least) {
    SubpavingBuilder halves(axes);
    boxes.for_each([&](std::span<const Interval> whole) {
      std::vector<Interval> sides(whole.begin(), whole.end());
      const auto widest = std::ranges::max_element(sides, {}, &Interval::width);
      const auto [lower, upper] = halves_of(*widest, axes->variables()[0]);
      for (const Interval half : {lower, upper}) *widest = half, halves.add(sides);
    });
    boxes = trimmed(step, std::move(halves).finish());
  }
  return boxes;
}

template <int kDimension>
void compare(const char* name, const Mapping& mapping) {
  using CgalBox = CGAL::Box_intersection_d::Box_d<double, kDimension>;
  const Axes* const axes = Axes::of(mapping.targets);
  const StepPtr step = step_of(mapping, axes, {}, nullptr);
  const Subpaving boxes = attractor(*step, axes, 500'000);

  std::vector<CgalBox> sources, images;
  const auto add = [](std::vector<CgalBox>& list, const Block& block, LaneMask lanes) {
    for (const std::size_t lane : lanes) {
      std::array<double, kDimension> lo{}, hi{};
      for (int k = 0; k < kDimension; ++k) lo[k] = block[k].get(lane).lo, hi[k] = block[k].hi[lane];
      list.emplace_back(lo.data(), hi.data());
    }
  };
  for (const Slice& slice : boxes.slices()) {
    for (std::size_t first = 0; first < slice.boxes.count; first += kBlockLanes) {
      const RoundUpward upward;
      Scratch scratch;
      const Block from = slice.boxes.part(first, std::min(kBlockLanes, slice.boxes.count - first));
      const Block to{axes, scratch.columns(kDimension, from.count), from.count};
      add(sources, from, from.lanes());
      add(images, to, step->take(from, to).possible);
    }
  }

  std::size_t pairs = 0, tiles = 0;
  const double theirs = seconds_for([&] {
    CGAL::box_intersection_d(
        images.begin(), images.end(), sources.begin(), sources.end(),
        [&](const CgalBox&, const CgalBox&) { ++pairs; }, std::ptrdiff_t{100});
  });
  const double ours = seconds_for([&] {
    BoxGraph graph(boxes);
    graph.link(*step);
    tiles = graph.tiles().size();
  });
  fmt::print("| {} | {} | {} | {} | {:.2f} | {:.3f} | {:.0f} |\n", name, boxes.size(), pairs, tiles,
             theirs, ours, theirs / ours);
}

}  // namespace
}  // namespace pav::dynamics

int main() {
  using pav::Formula;
  const auto x = pav::Variable::declare("x"), y = pav::Variable::declare("y");
  const auto z = pav::Variable::declare("z");
  const auto square = [](const Formula& f) { return Formula::apply(pav::Op::Sqr, f); };
  fmt::print("| map | boxes | pairs | tiles | CGAL | Pav | ratio |\n");
  pav::dynamics::compare<2>("henon", {{x, y}, {1.0 - 1.4 * square(x) + y, 0.3 * Formula(x)}});
  pav::dynamics::compare<3>("towel", {{x, y, z}, {1.76 - square(y) - 0.1 * Formula(z), x, y}});
}
