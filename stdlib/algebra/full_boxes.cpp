#include "stdlib/algebra/full_boxes.hpp"

#include <array>
#include <numeric>

#include "stdlib/algebra/merge.hpp"

namespace pav::algebra {
namespace {

bool merged_overlay(const Job& job, BoxList& result) {
  if (!overlay(job, result)) return false;
  merge_neighbours(result);
  return true;
}

// A result keeps seams of its operands that no merging of two boxes removes. Its complement does
// not see them, so the complement of that often has far fewer boxes.
void recut(BoxList& boxes) {
  // A complement has boxes on both sides of every axis, so with many axes it cannot be small.
  constexpr std::size_t kMostAxes = 16;
  const std::size_t dimension = boxes.dimension();
  if (boxes.size() <= 2 || dimension == 1 || dimension > kMostAxes) return;
  BoxList frame(dimension);
  frame.add(boxes[0]);
  for (BoxId i = 1; i < boxes.size(); ++i) {
    std::transform(frame[0], frame[0] + dimension, boxes[i], frame[0], joined);
  }
  for (bool worthwhile = true; worthwhile;) {
    const std::size_t most = 4 * std::size_t{boxes.size()} + 64;
    BoxList outside(dimension);
    BoxList inside(dimension);
    if (!merged_overlay({.a = frame, .b = boxes, .most_pieces = most}, outside)) return;
    if (!merged_overlay({.a = frame, .b = outside, .most_pieces = most}, inside)) return;
    if (inside.size() >= boxes.size()) return;
    worthwhile = inside.size() < boxes.size() - boxes.size() / 8;
    boxes = std::move(inside);
  }
}

// At most `most` boxes that lie together, from around the middle of the list's first or second
// half.
BoxList neighbourhood(const BoxList& boxes, std::size_t most, bool second) {
  const std::size_t half = boxes.size() / 2;
  std::vector<BoxId> ids(std::min(half, 8 * most));
  std::iota(ids.begin(), ids.end(), (second ? half : 0) + (half - ids.size()) / 2);
  std::span<BoxId> part = ids;
  for (std::size_t turn = 0; part.size() > most; ++turn) {
    const std::size_t middle = part.size() / 2;
    const std::size_t axis = turn % boxes.dimension();
    std::ranges::nth_element(part, part.begin() + middle, {},
                             [&](BoxId id) { return boxes[id][axis].lo; });
    part = (turn % 2 == 0) == second ? part.first(middle) : part.subspan(middle);
  }
  BoxList result(boxes.dimension());
  for (const BoxId id : part) result.add(boxes[id]);
  return result;
}

// Beyond the plane, seams multiply with each operation. Two samples show whether there are many.
bool has_many_seams(const BoxList& boxes) {
  if (boxes.dimension() <= 2) return false;
  const std::size_t most = std::clamp<std::size_t>(boxes.size() / 16, 256, 2048);
  return std::ranges::any_of(std::array{false, true}, [&](bool second) {
    BoxList sample = neighbourhood(boxes, most, second);
    const std::size_t before = sample.size();
    recut(sample);
    return sample.size() < before - before / 4;
  });
}

BoxList compact_result(const Job& job) {
  constexpr std::size_t kAlwaysCheap = 512;
  BoxList result(job.a.dimension());
  merged_overlay(job, result);
  const std::size_t cheap = std::max(kAlwaysCheap, (std::size_t{job.a.size()} + job.b.size()) / 16);
  if (result.size() <= cheap || has_many_seams(result)) recut(result);
  return result;
}

}  // namespace

BoxList full_difference(const BoxList& a, const BoxList& b) { return compact_result({a, b}); }

BoxList full_intersection(const BoxList& a, const BoxList& b, Contacts& in_a, Contacts& in_b) {
  return compact_result({a, b, &in_a, &in_b});
}

bool stream_difference(const BoxList& a, const BoxList& b, std::size_t batch,
                       const TakePieces& take) {
  BoxList rest(a.dimension());
  return overlay({.a = a, .b = b, .take = &take, .batch = batch}, rest);
}

}  // namespace pav::algebra
