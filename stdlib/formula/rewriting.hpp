// Small tests and sums that the rewritings of formulas share.
#pragma once

#include <algorithm>

#include "stdlib/formula/formula.hpp"

namespace pav {

// One finite real. A range may not be multiplied out, since each copy could then be another value.
inline bool is_coefficient(const Formula& node) {
  return node.is_constant() && node.is_total() && node.constant().is_one_real() &&
         node.constant().enclosure().is_bounded();
}

// Whether a walk that visits a shared node each time can be afforded.
inline bool is_small_as_tree(const Formula& formula) {
  int nodes_left = 200;
  const auto fits = [&](this const auto& self, const Formula& node) -> bool {
    return --nodes_left >= 0 && std::ranges::all_of(node.operands(), self);
  };
  return fits(formula);
}

// For a map to numbers, in which a missing key stands for 0.
template <class Sums, class Key>
void add_to(Sums& sums, const Key& key, const Number& term) {
  const auto [entry, is_new] = sums.emplace(key, term);
  if (!is_new) entry->second = evaluate(Op::Add, entry->second, term);
  if (entry->second.is_exactly(0)) sums.erase(entry);
}

}  // namespace pav
