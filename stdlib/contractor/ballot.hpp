// The points of each box that enough contractors keep.
#pragma once

#include <array>
#include <vector>

#include "stdlib/interval/scratch.hpp"
#include "stdlib/subpaving/box.hpp"

namespace pav {

// Most voters keep all of a small box or none of it, and those are only counted. Needs a
// `RoundUpward` scope.
class Ballot {
 public:
  // `boxes` must stay as they are until `narrow`.
  Ballot(Scratch& scratch, const Block& boxes, std::size_t quorum)
      : scratch_(scratch), boxes_(boxes), quorum_(quorum) {}

  // Adds a voter: `contract` narrows a copy of the boxes, and returns the lanes that are not empty.
  template <class Contract>
  void poll(Contract contract) {
    const Block trial = fresh_copy();
    add(trial, contract(trial));
  }

  // Narrows the boxes to the points that a quorum keeps, and returns the lanes that have any.
  LaneMask narrow(LaneMask active) const;

 private:
  struct Vote {
    Block boxes;
    LaneMask lanes;  // those of which it keeps a part
  };

  Block fresh_copy();
  void add(const Block& trial, LaneMask kept);
  bool narrow_lane(std::size_t lane, std::vector<const Block*>& voters, std::size_t wanted) const;

  Scratch& scratch_;
  Block boxes_;
  std::size_t quorum_;
  Block spare_;
  std::array<std::size_t, kBlockLanes> whole_votes_{};
  std::size_t whole_votes_for_all_ = 0;
  std::vector<Vote> partial_votes_;
};

}  // namespace pav
