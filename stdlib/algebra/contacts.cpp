#include "stdlib/algebra/contacts.hpp"

#include <boost/container/small_vector.hpp>

#include "stdlib/algebra/box_tree.hpp"

namespace pav::algebra {
namespace {

constexpr std::size_t kFewToPair = 64;
using Ids = boost::container::small_vector<BoxId, kFewToPair>;

}  // namespace

BoxList Contacts::select(const BoxList& boxes, const BoxList& others) const {
  const BoxTree flats(others.flats());
  BoxList result(boxes.dimension());
  for (BoxId i = 0; i < boxes.size(); ++i) {
    if ((flags_[i] & kDismissed) != 0) continue;
    if (flags_[i] == kNoted || is_flat(boxes[i], boxes.dimension()) || flats.meets(boxes[i])) {
      result.add(boxes[i]);
    }
  }
  return result;
}

void note_across(Cut cut, Contacts& in_lower, Selection lower, Contacts& in_upper,
                 Selection upper) {
  Ids ending;
  Ids starting;
  for (const BoxId id : lower.ids) {
    if (lower.boxes[id][cut.axis].hi == cut.at) ending.push_back(id);
  }
  for (const BoxId id : upper.ids) {
    if (upper.boxes[id][cut.axis].lo == cut.at) starting.push_back(id);
  }
  note_touching(in_lower, {lower.boxes, {ending.data(), ending.size()}}, in_upper,
                {upper.boxes, {starting.data(), starting.size()}});
}

void note_touching(Contacts& in_some, Selection some, Contacts& in_others, Selection others) {
  const std::size_t dimension = some.boxes.dimension();
  boost::container::small_vector<Interval, 6> hull(dimension, kNothing);
  for (const BoxId id : some.ids) {
    for (std::size_t k = 0; k < dimension; ++k) hull[k] = joined(hull[k], some.boxes[id][k]);
  }
  Ids near;
  for (const BoxId id : others.ids) {
    if (meet(others.boxes[id], hull.data(), dimension)) near.push_back(id);
  }
  if (std::min(some.ids.size(), near.size()) > kFewToPair) {
    for (const BoxId id : some.ids) in_some.note(id);
    for (const BoxId id : near) in_others.note(id);
    return;
  }
  for (const BoxId other : near) {
    for (const BoxId id : some.ids) {
      if (!meet(some.boxes[id], others.boxes[other], dimension)) continue;
      in_some.note(id);
      in_others.note(other);
    }
  }
}

}  // namespace pav::algebra
