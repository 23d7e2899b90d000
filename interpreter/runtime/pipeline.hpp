// Runs native operators over a subpaving. Each block goes through all of them while it is in cache.
#pragma once

#include "interpreter/syntax/source.hpp"
#include "stdlib/operators/box_operator.hpp"
#include "stdlib/subpaving/subpaving.hpp"

namespace pav {

// One map. Each stage but the first takes the last part of the stage before.
struct Stage {
  // Throws an `Error` if the operator cannot take these axes. All parts start as wanted.
  Stage(OperatorPtr native, const Axes* input_axes, Cost cost);

  OperatorPtr native;
  const Axes* input_axes;
  Cost cost;
  const Span* user_site;
  std::vector<Subpaving> parts;
  std::vector<bool> is_wanted;
};

// What the operator costs on `count` boxes with these axes. This may run the maps that are waiting.
Cost cost_of(const BoxOperator& native, const Axes* axes, std::size_t count);

// Fills in the wanted parts, in an order that depends on the input alone.
void run_stages(Subpaving input, std::span<Stage> stages);

std::vector<Subpaving> run_operator(OperatorPtr native, Subpaving input);

// How many boxes make a task. It must not depend on the number of threads, or the results would.
std::size_t task_length(std::size_t boxes, Cost cost);

// Consecutive runs of `length` boxes, sharing their chunks.
std::vector<std::vector<Slice>> split_into_tasks(Subpaving input, std::size_t length);

// For reports of progress.
void note_map(std::size_t boxes, bool splits);

}  // namespace pav
