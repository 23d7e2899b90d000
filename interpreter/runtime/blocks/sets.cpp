#include <algorithm>

#include "interpreter/runtime/blocks/builder.hpp"
#include "stdlib/subpaving/fringe.hpp"

namespace pav::blocks {
namespace {

// Each piece costs a pass over the block, whether or not it holds a box.
constexpr std::size_t kMostPieces = 64;

void append_pieces(Sets& to, const Sets& more) {
  for (const Piece& piece : more.pieces) {
    if (!to.pieces.empty() && to.pieces[0].axes != piece.axes)
      throw Unsupported{"the boxes have other axes, or have them in another order"};
    if (piece.present != kNoLanes || to.pieces.empty()) to.pieces.push_back(piece);
  }
  if (to.pieces.size() > kMostPieces) throw Unsupported{"a set has too many boxes"};
}

}  // namespace

Sets Builder::as_sets(const Operand& set) {
  if (const Sets* sets = set.get<Sets>()) return *sets;
  if (!set.is_set())
    throw Unsupported{set.is<Overlap>() ? "it is set algebra on a subpaving" : "this is no set"};
  const Subpaving boxes = as_subpaving(*set.get<Value>());
  if (boxes.size() > kMostPieces) throw Unsupported{"it is set algebra on a subpaving"};
  if (boxes.axes()->shape() != Shape::Box) throw Unsupported{"it takes parallelepipeds"};
  fringe = joined(fringe, boxes.fringe());
  Sets sets;
  boxes.for_each([&](std::span<const Interval> sides) {
    Piece& piece = sets.pieces.emplace_back(Piece{boxes.axes(), {}, kAllLanes});
    for (const Interval side : sides) piece.sides.push_back(program.constant(side));
  });
  return sets;
}

Piece Builder::as_piece(const Operand& box) {
  Sets sets = as_sets(box);
  if (sets.pieces.size() != 1) throw Unsupported{"it is set algebra on more than single boxes"};
  return std::move(sets.pieces[0]);
}

Reals Builder::side_from(Values values) {
  return {
      values, kAllLanes, program.is_point(values),
      std::pair(program.measure(Measure::Lower, values), program.measure(Measure::Upper, values))};
}

Reals Builder::side(const Operand& box, Variable axis) {
  const Piece piece = as_piece(box);
  const std::size_t position = piece.axes->position_of(axis);
  leave(program.without(kAllLanes, piece.present), "the box is empty");
  return side_from(piece.sides[position]);
}

Sets Builder::box(const Operand& sides) {
  std::vector<Variable> variables;
  Piece result{nullptr, {}, kAllLanes};
  for (const Operand& item : sides.flattened()) {
    if (const Side* side = item.get<Side>()) {
      Values values = side->range.values;
      if (side->variable.is_integer()) {
        const Values first = program.arithmetic(Op::Ceil, values, values);
        const Values last = program.arithmetic(Op::Floor, values, values);
        values = program.from_to(first, last);
        // The greatest difference is that of the last integer and the first.
        const Values span = program.arithmetic(Op::Sub, last, first);
        result.present = program.both(result.present, program.meeting(span, {0, kInfinity}));
      }
      variables.push_back(side->variable);
      result.sides.push_back(values);
      continue;
    }
    const Piece piece = as_piece(item);
    leave(program.without(kAllLanes, piece.present), "the box is empty");
    std::ranges::copy(piece.axes->variables(), std::back_inserter(variables));
    std::ranges::copy(piece.sides, std::back_inserter(result.sides));
  }
  result.axes = Axes::of(variables);
  return {{std::move(result)}};
}

Piece Builder::product(Piece first, const Piece& second) {
  std::vector<Variable> variables = first.axes->variables();
  std::ranges::copy(second.axes->variables(), std::back_inserter(variables));
  std::ranges::copy(second.sides, std::back_inserter(first.sides));
  return {Axes::of(variables), std::move(first.sides), program.both(first.present, second.present)};
}

Operand Builder::set_operation(Operator op, const Operand& a, const Operand& b) {
  if (op == Operator::Union) {
    Sets both = as_sets(a);
    append_pieces(both, as_sets(b));
    return both;
  }
  if (op == Operator::Multiply) {
    Sets all;
    const Sets firsts = as_sets(a), seconds = as_sets(b);
    for (const Piece& first : firsts.pieces) {
      for (const Piece& second : seconds.pieces) append_pieces(all, {{product(first, second)}});
    }
    return all;
  }
  if (is_subpaving(b) || (op == Operator::Difference && b.is<Value>())) {
    return overlap(a, as_subpaving(*b.get<Value>()),
                   op == Operator::Difference ? Keep::Outside : Keep::Inside);
  }
  if (op == Operator::Difference) throw Unsupported{"it is a difference of sets"};
  if (is_subpaving(a)) return overlap(b, as_subpaving(*a.get<Value>()), Keep::Inside);
  Piece result = as_piece(a);
  const Piece other = as_piece(b);
  result.present = program.both(result.present, other.present);
  const std::vector<std::size_t> positions = result.axes->positions_in(*other.axes);
  for (std::size_t axis = 0; axis < positions.size(); ++axis) {
    const Values x = result.sides[axis], y = other.sides[positions[axis]];
    result.present =
        program.both(result.present, program.meeting(program.arithmetic(Op::Sub, x, y), {0, 0}));
    result.sides[axis] =
        program.from_to(program.arithmetic(Op::Max, x, y), program.arithmetic(Op::Min, x, y));
  }
  return Sets{{std::move(result)}};
}

Sets Builder::hull(const Sets& sets) {
  if (sets.pieces.empty()) return sets;
  Piece result = sets.pieces[0];
  for (const Piece& piece : std::span(sets.pieces).subspan(1)) {
    const Flags shared = program.both(result.present, piece.present);
    for (std::size_t axis = 0; axis < piece.sides.size(); ++axis) {
      const Values x = result.sides[axis], y = piece.sides[axis];
      const Values one = program.select(result.present, x, piece.present, y);
      result.sides[axis] =
          program.select(shared, program.arithmetic(Op::Either, x, y), kAllLanes, one);
    }
    result.present = program.either(result.present, piece.present);
  }
  return {{std::move(result)}};
}

Flags Builder::occupied(const Sets& sets) {
  Flags lanes = kNoLanes;
  for (const Piece& piece : sets.pieces) lanes = program.either(lanes, piece.present);
  return lanes;
}

Operand Builder::call_natively(const Function& function, const Piece& argument) {
  const OperatorPtr native = function.as_operator();
  if (native->yield() == Yield::Paving && argument.axes->dimension() > kMostPieces / 2)
    throw Unsupported{"a set has too many boxes"};
  Piece active = argument;
  active.present = program.both(program.both(path, finished), argument.present);
  std::vector<Operand> parts;
  for (std::vector<Piece>& pieces : program.call(native, function.as_contractor(), active))
    parts.emplace_back(Sets{std::move(pieces)});
  cost = std::max(cost, std::min(native->needs().cost, Cost::Heavy));
  if (native->needs().calls_pav()) {
    // It must run even if its result is not used, since it may fail. No lane takes this exit.
    const Flags any = parts.back().get<Sets>()->pieces[0].present;
    leave(program.without(any, active.present), "");
  }
  return native->yield() == Yield::Paving ? Operand::tuple(std::move(parts)) : parts[0];
}

Sets Builder::select_sets(Flags first_lanes, Sets first, Flags second_lanes, Sets second) {
  for (Piece& piece : first.pieces) piece.present = program.both(first_lanes, piece.present);
  for (Piece& piece : second.pieces) piece.present = program.both(second_lanes, piece.present);
  // No lane has boxes in both, so they can share their pieces.
  for (std::size_t i = 0; i < second.pieces.size(); ++i) {
    const Piece& other = second.pieces[i];
    if (i >= first.pieces.size() || first.pieces[i].axes != other.axes) {
      append_pieces(first, {{other}});
      continue;
    }
    Piece& piece = first.pieces[i];
    for (std::size_t axis = 0; axis < piece.sides.size(); ++axis) {
      piece.sides[axis] =
          program.select(piece.present, piece.sides[axis], other.present, other.sides[axis]);
    }
    piece.present = program.either(piece.present, other.present);
  }
  return first;
}

}  // namespace pav::blocks
