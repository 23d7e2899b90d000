#include "interpreter/runtime/maps.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "interpreter/check/calls.hpp"
#include "interpreter/runtime/deferred_maps.hpp"
#include "interpreter/runtime/function.hpp"
#include "interpreter/runtime/parallel.hpp"
#include "interpreter/runtime/pipeline.hpp"
#include "interpreter/runtime/trial.hpp"
#include "stdlib/subpaving/fringe.hpp"

namespace pav {
namespace {

WrongType wrong_yield(Yield wanted, const std::string& found) {
  constexpr std::array kResults{"a BOX", "a SUBP", "a tuple of SUBP"};
  return WrongType(
      fmt::format("expects a function that returns {}, but this one returns {}; `map` is for a "
                  "BOX, `map*` for a SUBP and `map**` for a tuple",
                  kResults.at(static_cast<int>(wanted)), found));
}

// One part of a result, joined from what a function returns for each box.
class Gatherer {
 public:
  void add(Value piece) {
    if (const auto* box = piece.get<BoxPtr>()) {
      if (!builder_) builder_.emplace(done_.empty() ? (*box)->axes : done_.axes());
      if ((*box)->axes == builder_->axes()) return builder_->add((*box)->sides);
    }
    Subpaving boxes = as_subpaving(std::move(piece));
    if (boxes.empty() || boxes.size() > kBlockLanes) {
      if (!boxes.empty()) close_builder();
      return done_.append(std::move(boxes));
    }
    if (!builder_) builder_.emplace(done_.empty() ? boxes.axes() : done_.axes());
    reordered(std::move(boxes), builder_->axes()).for_each([&](auto sides) {
      builder_->add(sides);
    });
  }

  Subpaving finish() {
    close_builder();
    return std::move(done_);
  }

 private:
  void close_builder() {
    if (builder_) done_.append(std::move(*builder_).finish());
    builder_.reset();
  }

  Subpaving done_;
  std::optional<SubpavingBuilder> builder_;
};

template <class Part>
void agree_on_length(std::vector<Part>& parts, std::size_t length) {
  if (parts.empty()) parts.resize(length);
  if (parts.size() == length) return;
  throw Error(
      fmt::format("the function that is mapped returns {} parts for one box and {} for another",
                  parts.size(), length));
}

void gather(Yield yield, Value result, std::vector<Gatherer>& parts) {
  if (yield == Yield::Paving) {
    if (result.is<EmptyPaving>()) return;
    if (!result.is<TuplePtr>() || as_tuple(result).empty() ||
        !std::ranges::all_of(as_tuple(result), is_set)) {
      throw wrong_yield(yield, describe_type(result));
    }
    agree_on_length(parts, as_tuple(result).size());
    for (std::size_t i = 0; i < parts.size(); ++i) parts[i].add(as_tuple(result)[i]);
    return;
  }
  const auto* set = result.get<SetPtr>();
  if (!is_set(result) || (yield == Yield::Box && set != nullptr && (*set)->boxes().size() > 1)) {
    throw wrong_yield(yield, describe_type(result));
  }
  agree_on_length(parts, 1);
  parts[0].add(std::move(result));
}

std::vector<Subpaving> map_box_by_box(Yield yield, const Value& function, Subpaving input) {
  run_deferred_maps();
  note_map(input.size(), yield == Yield::Subpaving);
  const std::size_t count = input.size();
  const FringePtr fringe = inherited(input.fringe());
  std::vector<std::vector<Slice>> tasks =
      split_into_tasks(std::move(input), task_length(count, Cost::Interpreted));
  std::vector<std::vector<Subpaving>> results(tasks.size());
  run_tasks(tasks.size(), [&](std::size_t i) {
    const HurryIfStopped hurry(count > 1);
    std::vector<Gatherer> parts;
    for (Slice& slice : tasks[i]) {
      for (std::size_t lane = 0; lane < slice.boxes.count; ++lane)
        gather(yield, call(function, slice.boxes.box(lane)), parts);
      slice.chunk.reset();
    }
    for (Gatherer& part : parts) results[i].push_back(part.finish());
  });
  std::vector<Subpaving> parts;
  for (std::vector<Subpaving>& result : results) {
    if (!result.empty()) agree_on_length(parts, result.size());
    for (std::size_t i = 0; i < result.size(); ++i) parts[i].append(std::move(result[i]));
  }
  for (Subpaving& part : parts) part.add_fringe(fringe);
  return parts;
}

// How many parts its signature promises, or 0.
std::size_t signed_part_count(const Function& function) {
  if (function.arity() != 1 || function.kind() == Function::Kind::Other) return 0;
  const Function& whole = function.kind() == Function::Kind::Partial
                              ? *static_cast<const Partial&>(function).function
                              : function;
  if (whole.kind() != Function::Kind::Closure) return 0;
  const Type* result = result_type(static_cast<const Closure&>(whole).definition);
  return result != nullptr && result->kind == Type::Kind::Tuple ? result->items.size() : 0;
}

}  // namespace

Value map_over(Yield yield, const Value& function, Value boxes) {
  Trial::give_up_if_running();
  if (yield == Yield::Box && !function.is<FunctionPtr>())
    throw WrongType(wording::expects_contractor(as_found(function)));
  std::vector<Value> parts;
  if (OperatorPtr native = as_function(function)->as_operator()) {
    if (native->yield() != yield && !(yield == Yield::Subpaving && native->yield() == Yield::Box)) {
      throw wrong_yield(yield, native->yield() == Yield::Box         ? "a BOX"
                               : native->yield() == Yield::Subpaving ? "a SUBP"
                                                                     : "a tuple");
    }
    parts = map_natively(std::move(native), std::move(boxes));
  } else {
    for (Subpaving& part : map_box_by_box(yield, function, as_subpaving(std::move(boxes))))
      parts.emplace_back(std::move(part));
  }
  if (yield == Yield::Paving && parts.empty())
    parts.resize(signed_part_count(*as_function(function)));
  if (yield == Yield::Paving)
    return parts.empty() ? Value(EmptyPaving{}) : tuple_of(std::move(parts));
  return parts.empty() ? Value(Subpaving()) : std::move(parts[0]);
}

}  // namespace pav
