#include "stdlib/contractor/ballot.hpp"

#include <algorithm>
#include <cstring>

#include "stdlib/base/stop.hpp"
#include "stdlib/contractor/blocks.hpp"

namespace pav {
namespace {

LaneMask changed_lanes(const Block& after, const Block& before, LaneMask lanes) {
  LaneMask changed;
  const auto compare = [&](const double* now, const double* then) {
    if (lanes.none() || std::memcmp(now, then, before.count * sizeof(double)) == 0) return;
    for (const std::size_t lane : lanes - changed) {
      if (now[lane] != then[lane]) changed.add(lane);
    }
  };
  for (std::size_t axis = 0; axis < before.axes->dimension(); ++axis) {
    compare(after[axis].neg_lo, before[axis].neg_lo);
    compare(after[axis].hi, before[axis].hi);
  }
  return changed;
}

// The least point in `wanted` of the sides, or NaN.
template <class Side>
double least_agreed(std::span<const Block* const> voters, std::size_t wanted, Side side) {
  Scratch scratch;
  const std::span<double> starts = scratch.array<double>(voters.size());
  const std::span<double> ends = scratch.array<double>(voters.size());
  for (std::size_t i = 0; i < voters.size(); ++i) {
    starts[i] = side(*voters[i]).lo;
    ends[i] = side(*voters[i]).hi;
  }
  std::ranges::sort(starts);
  std::ranges::sort(ends);
  for (std::size_t started = 0, ended = 0; started < starts.size(); ++started) {
    while (ended < started && ends[ended] < starts[started]) ++ended;
    if (started + 1 - ended >= wanted) return starts[started];
  }
  return kNaN;
}

}  // namespace

Block Ballot::fresh_copy() {
  if (spare_.count == 0) spare_ = new_block(scratch_, boxes_.axes, boxes_.count);
  copy_block(spare_, boxes_);
  return spare_;
}

void Ballot::add(const Block& trial, LaneMask kept) {
  const LaneMask partial = changed_lanes(trial, boxes_, kept);
  if (partial.any()) partial_votes_.push_back({trial, partial}), spare_ = {};
  if (kept - partial == boxes_.lanes()) {
    ++whole_votes_for_all_;
  } else {
    for (const std::size_t lane : kept - partial) ++whole_votes_[lane];
  }
}

LaneMask Ballot::narrow(LaneMask active) const {
  std::vector<const Block*> voters;
  for (const std::size_t lane : active) {
    const std::size_t whole = whole_votes_for_all_ + whole_votes_[lane];
    if (whole >= quorum_) continue;
    if (in_a_hurry()) break;
    voters.clear();
    for (const Vote& vote : partial_votes_) {
      if (vote.lanes.has(lane)) voters.push_back(&vote.boxes);
    }
    if (!narrow_lane(lane, voters, quorum_ - whole)) active.remove(lane);
  }
  return active;
}

// A point in q boxes lies in q of their projections on each axis, so the axes can be taken apart.
// A voter that misses the result on one axis has no say on the others.
bool Ballot::narrow_lane(std::size_t lane, std::vector<const Block*>& voters,
                         std::size_t wanted) const {
  for (std::size_t before = 0; before != voters.size() && voters.size() >= wanted;) {
    before = voters.size();
    for (std::size_t axis = 0; axis < boxes_.axes->dimension(); ++axis) {
      const auto side_of = [&](const Block& vote) { return vote[axis].get(lane); };
      const double lo = least_agreed(voters, wanted, side_of);
      const double hi = -least_agreed(voters, wanted, [&](const Block& b) { return -side_of(b); });
      const Interval side = intersect(side_of(boxes_), {lo, hi});
      if (side.is_empty()) return false;
      boxes_[axis].set(lane, side);
      std::erase_if(voters, [&](const Block* vote) { return !side_of(*vote).meets(side); });
    }
  }
  return voters.size() >= wanted;
}

}  // namespace pav
