// Two boxes that only touch have a flat box in common. An overlay ignores it, but notes both boxes
// at the step that parts them.
#pragma once

#include <vector>

#include "stdlib/algebra/cut.hpp"

namespace pav::algebra {

// A flag for each box of one operand: whether it may touch the other outside their full part.
class Contacts {
 public:
  explicit Contacts(const BoxList& boxes) : noted_(boxes.size()) {}

  void note(BoxId id) { noted_[id] = true; }

  // The boxes noted, the flat ones, and those that meet a flat box of `others`.
  BoxList select(const BoxList& boxes, const BoxList& others) const;

 private:
  std::vector<bool> noted_;
};

// Notes the boxes that end on the cut from below, and those that start on it above.
void note_across(Cut cut, Contacts& in_lower, Selection lower, Contacts& in_upper, Selection upper);

// Notes all of `some`, and at least those of `others` that meet one of them.
void note_touching(Contacts& in_some, Selection some, Contacts& in_others, Selection others);

}  // namespace pav::algebra
