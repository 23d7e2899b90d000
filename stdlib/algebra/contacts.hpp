// Two boxes that only touch have a flat box in common. An overlay ignores it, but notes both boxes
// at the step that parts them.
#pragma once

#include <vector>

#include "stdlib/algebra/cut.hpp"

namespace pav::algebra {

// Which boxes of one operand may touch the other outside the full part of their intersection.
class Contacts {
 public:
  explicit Contacts(const BoxList& boxes) : flags_(boxes.size()) {}

  void note(BoxId id) { flags_[id] |= kNoted; }

  // For a box that lies in one of the other operand, so that what it touches does not matter.
  void dismiss_if(bool held, BoxId id) { flags_[id] |= held ? kDismissed : 0; }

  // The boxes noted, the flat ones, and those that meet a flat box of `others`.
  BoxList select(const BoxList& boxes, const BoxList& others) const;

 private:
  static constexpr std::uint16_t kNoted = 1;
  static constexpr std::uint16_t kDismissed = 2;

  std::vector<std::uint16_t> flags_;
};

// Notes the boxes that end on the cut from below, and those that start on it above.
void note_across(Cut cut, Contacts& in_lower, Selection lower, Contacts& in_upper, Selection upper);

// Notes at least those boxes of each selection that meet one of the other.
void note_touching(Contacts& in_some, Selection some, Contacts& in_others, Selection others);

}  // namespace pav::algebra
