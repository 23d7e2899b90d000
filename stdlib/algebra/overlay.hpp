// Combines two lists of boxes by cutting space until each cell is simple. Flat boxes are ignored.
#pragma once

#include <functional>

#include "stdlib/algebra/box_list.hpp"
#include "stdlib/algebra/contacts.hpp"

namespace pav::algebra {

// Returns false to stop the overlay.
using TakePieces = std::function<bool(const BoxList&)>;

// An intersection if it has contacts to note, and else a difference.
struct Job {
  const BoxList& a;
  const BoxList& b;
  Contacts* in_a = nullptr;
  Contacts* in_b = nullptr;

  // If there is one, it is given the pieces as soon as there are `batch`, and none is kept.
  const TakePieces* take = nullptr;
  std::size_t batch = 0;

  // It stops if it holds more.
  std::size_t most_pieces = SIZE_MAX;
};

// Leaves the result in `pieces`, which have disjoint interiors. False if it was stopped.
bool overlay(const Job& job, BoxList& pieces);

}  // namespace pav::algebra
