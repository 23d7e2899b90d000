// The steps of which stdlib/pav/dynamics.pav is made.
#include <fmt/core.h>

#include "interpreter/builtins/builtin.hpp"
#include "interpreter/runtime/blocks/block_function.hpp"
#include "stdlib/algebra/box_list.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/dynamics/arena.hpp"
#include "stdlib/dynamics/as_written.hpp"
#include "stdlib/dynamics/box_graph.hpp"
#include "stdlib/dynamics/following.hpp"
#include "stdlib/dynamics/leading.hpp"
#include "stdlib/interval/rounding.hpp"

namespace pav {
namespace {

using dynamics::Arena;

const Mapping* mapping_behind(const Value& function) {
  const OperatorPtr native = as_function(function)->as_operator();
  return native ? mapping_of(*native) : nullptr;
}

// Any function from a box to a box. Nothing tells where it is defined.
class FunctionStep final : public dynamics::Step {
 public:
  explicit FunctionStep(Value function) : function_(std::move(function)) {}

  dynamics::Landings take(const Block& from, const Block& to) const override {
    LaneMask possible, left = from.lanes();
    if (from.count >= blocks::kFewestLanes) {
      const blocks::BlockFunction& form = blocks::BlockFunction::of(function_, from.axes);
      if (form.contracts()) {
        Scratch scratch;
        const auto [unfinished, parts] = form.run(scratch, from, left);
        if (unfinished != left) possible = gather(parts[0], to);
        left = unfinished;
      }
    }
    const RoundToNearest nearest;
    for (const std::size_t lane : left) {
      const Value result =
          stop_requested() ? whole_space(to.axes) : call(function_, from.box(lane));
      if (!is_set(result))
        throw Error("the function must return a BOX, but it returned " + describe_type(result));
      const std::optional<Box> image = as_box(result);
      if (!image) continue;
      to.write(lane, reordered(*image, to.axes).sides);
      possible.add(lane);
    }
    return {possible, {}};
  }

  Cost cost() const override { return Cost::Interpreted; }

 private:
  static LaneMask gather(std::span<const blocks::BlockFunction::Boxes> results, const Block& to) {
    LaneMask filled;
    for (const auto& [images, present] : results) {
      for (const Variable axis : to.axes->variables())
        kernels().copy_where(to[axis], images[axis], present, to.count);
      filled |= present;
    }
    return filled;
  }

  static Value whole_space(const Axes* axes) {
    return Box{axes, std::vector(axes->dimension(), Interval::entire())};
  }

  Value function_;
};

// From `f` or `(f, X)`.
dynamics::StepPtr as_step(const Value& value, const Subpaving& states) {
  const bool is_enclosed = value.is<TuplePtr>();
  const Value& function = is_enclosed ? as_tuple(value, 2)[0] : value;
  const Subpaving enclosure = is_enclosed ? as_subpaving(as_tuple(value)[1]) : Subpaving();
  const Mapping* const mapping = mapping_behind(function);
  if (mapping == nullptr || states.empty()) return std::make_shared<FunctionStep>(function);
  return dynamics::step_of(*mapping, algebra::box_axes(states), {},
                           is_enclosed ? &enclosure : nullptr);
}

const Mapping& as_system_mapping(const Value& function) {
  if (const Mapping* mapping = mapping_behind(function)) return *mapping;
  throw Error(
      "the system must be made by `mapping` or `flow`, so that its steps can be proved defined");
}

// Those of the mapping, if there is no box to take them from.
const Axes* state_axes(const Value& function, const Subpaving& states) {
  return states.empty() ? Axes::of(as_system_mapping(function).targets) : algebra::box_axes(states);
}

bool is_absent(const Value& value) { return value.is<TuplePtr>() && as_tuple(value).empty(); }

Subpaving as_inputs(const Value& value, std::string_view role) {
  if (is_absent(value)) return {};
  if (!is_set(value)) {
    throw Error(fmt::format("the {} must be a SUBP, or () for none, but they are {}", role,
                            describe_type(value)));
  }
  Subpaving boxes = as_subpaving(value);
  if (boxes.empty()) throw Error(fmt::format("the set of {} is empty; write () for none", role));
  return boxes;
}

// From `f`, `U` and `W`, which are the first items.
dynamics::SystemPtr as_system(std::span<const Value> items, const Box& region,
                              const Subpaving& enclosure, const Precision& scale) {
  const auto make_step = [&](const Axes* states, std::span<const Variable> inputs) {
    return dynamics::step_of(as_system_mapping(items[0]), states, inputs, &enclosure);
  };
  const Subpaving controls = as_inputs(items[1], "controls");
  return std::make_shared<dynamics::System>(make_step, region, controls,
                                            as_inputs(items[2], "disturbances"), scale);
}

// A script holds an arena as it would a function, but cannot call it.
class ArenaValue final : public Function {
 public:
  explicit ArenaValue(Arena arena) : Function(1), arena(std::move(arena)) {}

  Value invoke(std::span<Value> /*arguments*/) const override {
    throw Error("an arena is no function; give it to `spread`, `follow` or `verdicts`");
  }
  std::string_view name() const override { return "arena"; }
  std::string type_name() const override { return "an arena"; }

  mutable Arena arena;
};

Arena& as_arena(const Value& value) {
  const auto* function = value.get<FunctionPtr>();
  const auto* held = function ? dynamic_cast<const ArenaValue*>(function->get()) : nullptr;
  if (held == nullptr) throw WrongType("an arena", value);
  return held->arena;
}

// Values never change, so it is copied first unless this is the last reference.
Arena& arena_to_change(Value& value) {
  const Arena& arena = as_arena(value);
  if (as_function(value).use_count() > 1) value = std::make_shared<ArenaValue>(arena);
  return as_arena(value);
}

Value make_arena(Arguments a) {
  const bool has_scale = a[0].is<TuplePtr>() && as_tuple(a[0]).size() == 5;
  const std::vector<Value>& items = as_tuple(a[0], has_scale ? 5 : 4);
  const Precision scale = has_scale ? as_precision(items[4]) : Precision();
  const Subpaving states = as_subpaving(a[1]);
  std::optional<Subpaving> target;
  if (!is_absent(items[3])) target = as_subpaving(items[3]);
  const auto make_system = [&](const Box& region) {
    return as_system(items, region, states, scale);
  };
  return std::make_shared<ArenaValue>(
      Arena(state_axes(items[0], states), states, target, make_system));
}

Value spread_marks(Arguments a) {
  const std::vector<Value>& items = as_tuple(a[0], 2);
  const Subpaving to_cut = as_subpaving(items[0]), to_assume = as_subpaving(items[1]);
  Subpaving doubtful = arena_to_change(a[1]).spread(to_cut, to_assume);
  return tuple_of({std::move(a[1]), std::move(doubtful)});
}

template <dynamics::Stretch kStretch>
Value follow_boxes(Arguments a) {
  const std::vector<Value>& items = as_tuple(a[0], 2);
  const Subpaving boxes = as_subpaving(items[0]);
  const Precision eps = as_precision(items[1]);
  Arena& arena = arena_to_change(a[1]);
  auto [added, wide] =
      dynamics::follow(arena.system(), arena.unplayed_cells(), boxes, eps, kStretch);
  return tuple_of(
      {std::move(a[1]), std::move(added), with_pending_precision(std::move(wide), eps)});
}

Value make_leading(Arguments a) {
  const std::vector<Value>& items = as_tuple(a[0], 6);
  const Subpaving set = as_subpaving(items[3]);
  dynamics::CellTree cells(state_axes(items[0], set), dynamics::certain_part(set).value_or(set),
                           {});
  const Precision eps = as_precision(items[4]);
  dynamics::SystemPtr system = as_system(items, cells.hull(), as_subpaving(items[5]), eps);
  return function_of(dynamics::leading_into(std::move(system), std::move(cells), eps));
}

}  // namespace

void add_dynamics(Builtins& builtins) {
  builtins.function("trim", "ANY -> SUBP -> SUBP", 2, [](Arguments a) {
    Subpaving boxes = as_subpaving(std::move(a[1]));
    const dynamics::StepPtr step = as_step(a[0], boxes);
    const FringePtr fringe = boxes.fringe();
    Subpaving kept = dynamics::trimmed(*step, std::move(boxes));
    kept.add_fringe(fringe);
    return kept;
  });
  builtins.function("strong_components", "ANY -> SUBP -> ANY", 2, [](Arguments a) {
    Subpaving boxes = as_subpaving(std::move(a[1]));
    const dynamics::StepPtr step = as_step(a[0], boxes);
    const FringePtr fringe = boxes.fringe();
    std::vector<Subpaving> parts = dynamics::strong_components(*step, std::move(boxes));
    for (Subpaving& part : parts) part.add_fringe(fringe);
    return tuple_of({std::make_move_iterator(parts.begin()), std::make_move_iterator(parts.end())});
  });
  builtins.function("arena", "ANY -> SUBP -> ANY", 2, make_arena);
  builtins.function("spread", "(SUBP, SUBP) -> ANY -> (ANY, SUBP)", 2, spread_marks);
  builtins.function("follow", "(SUBP, PRECISION) -> ANY -> (ANY, SUBP, SUBP)", 2,
                    follow_boxes<dynamics::Stretch::Ends>);
  builtins.function("sweep", "(SUBP, PRECISION) -> ANY -> (ANY, SUBP, SUBP)", 2,
                    follow_boxes<dynamics::Stretch::Way>);
  builtins.function("verdicts", "ANY -> (SUBP, SUBP, SUBP, SUBP)", 1, [](Arguments a) {
    const auto [forced, free, boundary, law] = as_arena(a[0]).verdicts();
    return tuple_of({forced, free, boundary, law});
  });
  builtins.function("leading",
                    "(BOX -> BOX, ANY, ANY, SUBP, PRECISION, SUBP) -> BOX -> (SUBP, SUBP)", 1,
                    make_leading);
}

}  // namespace pav
