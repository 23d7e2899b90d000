#include "interpreter/runtime/blocks/program.hpp"

namespace pav::blocks {

template <class Result, class... Operands>
Result Program::add(Kind kind, const Range& range, Operands... operands) {
  const Step step{kind, {static_cast<std::uint32_t>(operands)...}, range};
  const int shape = (range.has_lo ? 1 : 0) + (range.has_hi ? 2 : 0) + (range.is_complement ? 4 : 0);
  const auto [entry, is_new] =
      known_.emplace(std::tuple(kind, step.operands, range.lo, range.hi, shape), steps_.size());
  if (is_new) steps_.push_back(step);
  return Result{entry->second};
}

Program::Program(const Axes* axes)
    : steps_{{Kind::NoLanes}, {Kind::AllLanes}}, input_{axes, {}, kAllLanes} {
  for (std::size_t i = 0; i < axes->dimension(); ++i)
    input_.sides.push_back(add<Values>(Kind::Side, {}, i));
}

Values Program::constant(Interval value) {
  return add<Values>(Kind::Constant, {value.lo, value.hi});
}

Values Program::arithmetic(Op op, Values x, Values y, Interval constant) {
  return add<Values>(Kind::Arithmetic, {constant.lo, constant.hi}, x, y, op);
}

Values Program::measure(Measure measure, Values x) {
  return add<Values>(Kind::Measure, {}, x, measure);
}

Values Program::from_to(Values lower, Values upper) {
  return lower == upper ? lower : add<Values>(Kind::FromTo, {}, lower, upper);
}

Values Program::select(Flags first_lanes, Values first, Flags second_lanes, Values second) {
  if (first == second) return first;
  return add<Values>(Kind::Select, {}, first_lanes, first, second_lanes, second);
}

Flags Program::contained(Values x, const Range& range) {
  return add<Flags>(Kind::Contained, range, x);
}

Flags Program::meeting(Values x, const Range& range) {
  return add<Flags>(Kind::Meeting, {}, contained(x, range));
}

Flags Program::is_point(Values x) { return contained(arithmetic(Op::Sub, x, x), {0, 0}); }

Flags Program::both(Flags a, Flags b) {
  if (a == kNoLanes || b == kAllLanes || a == b) return a;
  return a == kAllLanes || b == kNoLanes ? b : add<Flags>(Kind::Both, {}, a, b);
}

Flags Program::either(Flags a, Flags b) {
  if (a == kAllLanes || b == kNoLanes || a == b) return a;
  return a == kNoLanes || b == kAllLanes ? b : add<Flags>(Kind::Either, {}, a, b);
}

Flags Program::without(Flags a, Flags b) {
  if (a == kNoLanes || b == kNoLanes) return a;
  return a == b || b == kAllLanes ? kNoLanes : add<Flags>(Kind::Without, {}, a, b);
}

std::vector<std::vector<Piece>> Program::call(OperatorPtr native, ContractorPtr contractor,
                                              const Piece& argument) {
  native->needs().check(*argument.axes);
  const auto is_same = [&](const Call& known) {
    return known.native == native && known.argument.axes == argument.axes &&
           known.argument.sides == argument.sides && known.argument.present == argument.present;
  };
  const std::size_t position = std::ranges::find_if(calls_, is_same) - calls_.begin();
  Call call{std::move(native), std::move(contractor), argument, {}, {}};
  const auto step = add<Values>(Kind::Call, {}, position);
  std::vector<std::vector<Piece>> parts(call.native->part_count());
  for (std::size_t part = 0; part < parts.size(); ++part) {
    const Axes* const axes = call.native->result_axes(argument.axes, part);
    const std::size_t count = call.native->lanes() == Lanes::Paired ? 2
                              : part + 1 < parts.size()             ? 1 + 2 * axes->dimension()
                                                                    : 1;
    call.first_pieces.push_back(call.piece_axes.size());
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t index = call.piece_axes.size();
      Piece& piece =
          parts[part].emplace_back(Piece{axes, {}, add<Flags>(Kind::HasResult, {}, step, index)});
      for (std::size_t axis = 0; axis < axes->dimension(); ++axis)
        piece.sides.push_back(add<Values>(Kind::SideOfResult, {}, step, index, axis));
      call.piece_axes.push_back(axes);
    }
  }
  if (position == calls_.size()) calls_.push_back(std::move(call));
  return parts;
}

ContractorPtr Program::contractor_behind(const Piece& piece) const {
  if (calls_.size() != 1 || piece.axes != input_.axes) return nullptr;
  const Piece& argument = calls_[0].argument;
  bool is_direct = is_input(argument) && argument.present == kAllLanes &&
                   steps_[static_cast<std::size_t>(piece.present)].kind == Kind::HasResult;
  for (std::size_t axis = 0; axis < piece.sides.size(); ++axis) {
    const Step& side = steps_[static_cast<std::size_t>(piece.sides[axis])];
    is_direct = is_direct && side.kind == Kind::SideOfResult && side.operands[2] == axis;
  }
  return is_direct ? calls_[0].contractor : nullptr;
}

}  // namespace pav::blocks
