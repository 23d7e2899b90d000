// Union, intersection and difference: the full boxes first, and then the flat ones.
#include "stdlib/algebra/algebra.hpp"
#include "stdlib/algebra/contacts.hpp"
#include "stdlib/algebra/flats.hpp"
#include "stdlib/algebra/overlay.hpp"
#include "stdlib/algebra/pairs.hpp"
#include "stdlib/base/error.hpp"

namespace pav {
namespace {

using namespace algebra;

BoxList subtract(BoxList a, const BoxList& b) {
  const BoxList flats = a.take_flats();
  BoxList result = overlay(a, Keep::Outside, b);
  add_flats(result, flats, b);
  return result;
}

// Flat boxes that hold the points common to `a` and `b` outside `common`, which is the full part
// of their intersection. Subtracting it first leaves few pairs, however much the boxes overlap.
BoxList contacts(BoxList a, BoxList b, const BoxList& common) {
  const std::size_t dimension = a.dimension();
  BoxList result(dimension);
  keep_possible_contacts(a, b);
  if (a.empty() || b.empty()) return result;
  a = subtract(std::move(a), common);
  if (a.empty()) return result;
  b = subtract(std::move(b), common);
  for_each_pair(a, b, [&](BoxId i, BoxId j) {
    Interval* contact = result.add();
    for (std::size_t k = 0; k < dimension; ++k) contact[k] = clipped(a[i][k], b[j][k]);
    return true;
  });
  return result;
}

bool lies_in(const BoxList& a, const BoxList& b) {
  if (!stream_overlay(a, Keep::Outside, b, 1, [](const BoxList&) { return false; })) return false;
  BoxList flats(a.dimension());
  for (BoxId i = 0; i < a.size(); ++i) {
    if (is_flat(a[i], a.dimension())) flats.add(a[i]);
  }
  BoxList outside(a.dimension());
  add_flats(outside, flats, b);
  return outside.empty();
}

}  // namespace

Subpaving normalize(const Subpaving& a) { return difference(a, Subpaving()); }

Subpaving intersection(const Subpaving& a, const Subpaving& b) {
  const Axes* axes = common_axes(a, b);
  if (a.empty() || b.empty()) return Subpaving(axes);
  BoxList first(a, axes);
  BoxList second(b, axes);
  BoxList result = overlay(first, Keep::Inside, second);
  const BoxList flats = contacts(std::move(first), std::move(second), result);
  add_flats(result, flats, BoxList(axes->dimension()));
  return result.to_subpaving(axes);
}

Subpaving difference(const Subpaving& a, const Subpaving& b) {
  const Axes* axes = common_axes(a, b);
  if (a.empty()) return Subpaving(axes);
  const BoxList result = subtract(BoxList(a, axes), BoxList(b, axes));
  return result.to_subpaving(axes);
}

Subpaving complement(const Subpaving& a) {
  const Axes* axes = box_axes(a);
  if (axes == Axes::none()) {
    throw Error("this set has no axes, so its complement has no space to lie in");
  }
  const Box space{axes, std::vector<Interval>(axes->dimension(), Interval::entire())};
  return difference(Subpaving(space), a);
}

bool is_subset(const Subpaving& a, const Subpaving& b) {
  const Axes* axes = common_axes(a, b);
  if (a.empty() || b.empty()) return a.empty();
  return lies_in(BoxList(a, axes), BoxList(b, axes));
}

bool same_set(const Subpaving& a, const Subpaving& b) {
  const Axes* axes = common_axes(a, b);
  if (a.empty() || b.empty()) return a.empty() == b.empty();
  const BoxList first(a, axes);
  const BoxList second(b, axes);
  return lies_in(first, second) && lies_in(second, first);
}

}  // namespace pav
