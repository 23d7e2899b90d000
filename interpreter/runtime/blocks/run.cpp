#include "interpreter/runtime/blocks/program.hpp"
#include "stdlib/contractor/blocks.hpp"
#include "stdlib/contractor/combinators.hpp"
#include "stdlib/interval/rounding.hpp"

namespace pav::blocks {

// Puts what an operator gives for each box back in that box's lane.
class Run::PieceSink final : public Sink {
 public:
  PieceSink(Result* pieces, Lanes lanes, LaneMask active)
      : pieces_(pieces), lanes_(lanes), waiting_(active) {}

  void put(const Block& boxes, LaneMask chosen, SharedWork /*shared*/) override {
    if (lanes_ == Lanes::Kept) {
      copy_block(pieces_->boxes, boxes);
      (pieces_++)->present = chosen;
      return;
    }
    for (std::size_t first = 0; first < boxes.count; first += 2, ++waiting_) {
      for (std::size_t half = 0; half < 2; ++half) {
        copy_lane(pieces_[half].boxes, *waiting_, boxes, first + half);
        if (chosen.has(first + half)) pieces_[half].present.add(*waiting_);
      }
    }
  }

 private:
  Result* pieces_;
  Lanes lanes_;
  LaneMask waiting_;
};

Run::Run(Scratch& scratch, const Program& program, const Block& boxes, LaneMask active)
    : scratch_(scratch),
      program_(program),
      kernels_(kernels()),
      boxes_(boxes),
      active_(active),
      states_(scratch.array<State>(program.size())),
      is_known_(scratch.filled(program.size(), false)) {}

void Run::compute(std::uint32_t index) {
  using Kind = Program::Kind;
  const Program::Step& step = program_.steps_[index];
  const auto column = [&](int i) { return state_of(step.operands[i]).column; };
  const auto lanes = [&](int i) __attribute__((always_inline)) {
    return state_of(step.operands[i]).lanes;
  };
  const auto result = [&] { return state_of(step.operands[0]).results + step.operands[1]; };
  const Interval constant{step.range.lo, step.range.hi};
  const std::size_t count = boxes_.count;
  State& state = states_[index];
  is_known_[index] = true;
  switch (step.kind) {
    case Kind::NoLanes: state.lanes = {}; break;
    case Kind::AllLanes: state.lanes = active_; break;
    case Kind::Side: state.column = boxes_[step.operands[0]]; break;
    case Kind::Constant:
      kernels_.fill(state.column = scratch_.column(count), constant, count);
      break;
    case Kind::Arithmetic: {
      const Column x = column(0), y = column(1);
      state.column = scratch_.column(count);
      kernels_.forward[step.operands[2]]({state.column, x, y, {}, constant, count});
      break;
    }
    case Kind::Measure: state.column = measured(Measure(step.operands[1]), column(0)); break;
    case Kind::FromTo: state.column = {column(0).neg_lo, column(1).hi}; break;
    case Kind::Select: state.column = select(step); break;
    case Kind::Contained: {
      const Verdicts verdicts = kernels_.test(column(0), step.range, count);
      state.lanes = active_ & verdicts.contained;
      state.meeting = active_ - verdicts.disjoint;
      break;
    }
    case Kind::Meeting: state.lanes = state_of(step.operands[0]).meeting; break;
    case Kind::Both:
      if ((state.lanes = lanes(0)).any()) state.lanes &= lanes(1);
      break;
    case Kind::Either:
      if ((state.lanes = lanes(0)) != active_) state.lanes |= lanes(1);
      break;
    case Kind::Without:
      if ((state.lanes = lanes(0)).any()) state.lanes -= lanes(1);
      break;
    case Kind::Call: state.results = call(program_.calls_[step.operands[0]]); break;
    case Kind::SideOfResult: state.column = result()->boxes[step.operands[2]]; break;
    case Kind::HasResult: state.lanes = result()->present; break;
  }
}

Column Run::select(const Program::Step& step) {
  const auto [first_lanes, first, second_lanes, second] = step.operands;
  if (state_of(first_lanes).lanes.none()) return state_of(second).column;
  if (state_of(second_lanes).lanes.none()) return state_of(first).column;
  const Column chosen = scratch_.column(boxes_.count);
  kernels_.copy(chosen, state_of(second).column, boxes_.count);
  kernels_.copy_where(chosen, state_of(first).column, states_[first_lanes].lanes, boxes_.count);
  return chosen;
}

Column Run::measured(Measure measure, Column x) {
  const Column points = scratch_.column(boxes_.count);
  const auto fill = [&](auto point_of) {
    for (std::size_t lane = 0; lane < padded(boxes_.count); ++lane)
      points.set(lane, Interval::point(point_of(lane)));
  };
  switch (measure) {
    case Measure::Lower: fill([&](std::size_t lane) { return -x.neg_lo[lane]; }); break;
    case Measure::Upper: fill([&](std::size_t lane) { return x.hi[lane]; }); break;
    case Measure::Width: fill([&](std::size_t lane) { return x.hi[lane] + x.neg_lo[lane]; }); break;
    case Measure::Middle: {
      const RoundToNearest nearest;
      fill([&](std::size_t lane) { return x.get(lane).mid(); });
    }
  }
  return points;
}

Block Run::copy_of(const Piece& piece) {
  const Block copy = new_block(scratch_, piece.axes, boxes_.count);
  for (std::size_t axis = 0; axis < piece.sides.size(); ++axis)
    kernels_.copy(copy[axis], (*this)[piece.sides[axis]], boxes_.count);
  return copy;
}

Block Run::block_of(const Piece& piece) {
  return program_.is_input(piece) ? boxes_ : copy_of(piece);
}

Run::Result* Run::call(const Program::Call& call) {
  const LaneMask present = (*this)[call.argument.present];
  const Block argument = copy_of(call.argument);
  Result* const results = scratch_.array<Result>(call.piece_axes.size()).data();
  if (call.contractor) {
    results[0] = {argument, contract_packed(*call.contractor, argument, present)};
    return results;
  }
  for (std::size_t i = 0; i < call.piece_axes.size(); ++i) {
    results[i] = {new_block(scratch_, call.piece_axes[i], boxes_.count), {}};
    // Later steps run on all the lanes, and leftovers could make a kernel slow.
    for (std::size_t axis = 0; axis < call.piece_axes[i]->dimension(); ++axis)
      kernels_.fill(results[i].boxes[axis], {}, boxes_.count);
  }
  PieceSink first(results, call.native->lanes(), present);
  PieceSink last(results + call.first_pieces.back(), call.native->lanes(), present);
  const std::array<Sink*, 2> sinks{&first, &last};
  if (present.any())
    call.native->run(argument, present, {}, std::span(sinks).first(call.first_pieces.size()));
  return results;
}

}  // namespace pav::blocks
