#include "stdlib/algebra/contacts.hpp"

#include "stdlib/algebra/box_tree.hpp"

namespace pav::algebra {

BoxList Contacts::select(const BoxList& boxes, const BoxList& others) const {
  const BoxTree flats(others.flats());
  BoxList result(boxes.dimension());
  for (BoxId i = 0; i < boxes.size(); ++i) {
    if (noted_[i] || is_flat(boxes[i], boxes.dimension()) || flats.meets(boxes[i])) {
      result.add(boxes[i]);
    }
  }
  return result;
}

void note_across(Cut cut, Contacts& in_lower, Selection lower, Contacts& in_upper,
                 Selection upper) {
  for (const BoxId id : lower.ids) {
    if (lower.boxes[id][cut.axis].hi == cut.at) in_lower.note(id);
  }
  for (const BoxId id : upper.ids) {
    if (upper.boxes[id][cut.axis].lo == cut.at) in_upper.note(id);
  }
}

void note_touching(Contacts& in_some, Selection some, Contacts& in_others, Selection others) {
  const std::size_t dimension = some.boxes.dimension();
  std::vector<Interval> hull(dimension, kNothing);
  for (const BoxId id : some.ids) {
    in_some.note(id);
    for (std::size_t k = 0; k < dimension; ++k) hull[k] = joined(hull[k], some.boxes[id][k]);
  }
  for (const BoxId id : others.ids) {
    if (meet(others.boxes[id], hull.data(), dimension)) in_others.note(id);
  }
}

}  // namespace pav::algebra
