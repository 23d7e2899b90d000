#include "stdlib/flow/integrator.hpp"

#include "stdlib/base/stop.hpp"
#include "stdlib/interval/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stdlib/flow/integrator.cpp"
#include <hwy/foreach_target.h>

#include "stdlib/flow/taylor_step-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pav::HWY_NAMESPACE {
namespace {

using flow::Trouble;

// Follows one vector of lanes in one direction. Its times count from 0 upward in either.
class Journey {
 public:
  Journey(Scratch& scratch, const flow::Recurrences& recurrences, const flow::Job& job)
      : job_(job),
        n_(recurrences.state_count),
        m_(recurrences.input_count),
        step_(scratch, recurrences, job.wants_slopes),
        inputs_(scratch.array<Intervals>(m_).data()),
        ends_(scratch, job.watcher != nullptr ? flow::Watcher::kDeepest + 4 : 2, n_),
        shown_(scratch.columns(n_, kWidth)) {}

  void run(std::size_t first_lane) {
    lane_ = first_lane;
    Flags is_defined = FirstN(kTag, job_.lanes - lane_), is_bounded = is_defined;
    for (std::size_t j = 0; j < m_; ++j) {
      inputs_[j] = load(job_.inputs[j], lane_);
      is_defined = AndNot(inputs_[j].is_empty(), is_defined);
      is_bounded = And(is_bounded, is_finite(inputs_[j].width()));
    }
    for (std::size_t j = 0; j < m_; ++j) inputs_[j] = empty_unless(is_defined, inputs_[j]);
    for (flow::Report& report : job_.reports) report_start(report, is_defined);
    for (const double direction : {1.0, -1.0}) {
      direction_ = direction;
      end_ = all(0);
      for (const flow::Report& report : job_.reports) {
        const Doubles last = times_of(report).hi;
        end_ = IfThenElse(And(is_defined, Gt(last, end_)), last, end_);
      }
      if (!any(positive(end_))) continue;
      travel(And(is_bounded, is_finite(end_)));
      for (flow::Report& report : job_.reports) conclude(report, is_defined);
    }
  }

  std::pair<flow::Incident, std::size_t> worst;

 private:
  HWY_INLINE Intervals times_of(const flow::Report& report) const {
    const Intervals times = load(report.times, lane_);
    return direction_ > 0 ? times : neg(times);
  }

  HWY_INLINE LaneMask lanes_of(Flags flags) const {
    return LaneMask(LaneMask::Bits{bits_of(flags)} << lane_);
  }

  HWY_INLINE void include(Column column, Flags where, Intervals value) const {
    store(join(load(column, lane_), empty_unless(where, value)), column, lane_);
  }

  void report_start(flow::Report& report, Flags is_defined) {
    const Intervals times = load(report.times, lane_);
    const Flags is_now = And(is_defined, times.has_zero());
    for (std::size_t i = 0; i < n_; ++i) {
      store(empty_unless(is_now, inputs_[i]), report.states[i], lane_);
      for (std::size_t j = 0; job_.wants_slopes && j < m_; ++j)
        store(empty_unless(is_now, point(all(i == j ? 1 : 0))), report.slopes[i * m_ + j], lane_);
    }
    report.lasts |= lanes_of(AndNot(times.is_empty(), is_defined));
    report.smooth |= lanes_of(AndNot(times.is_empty(), is_defined));
    if (job_.watcher == nullptr) return;
    const Flags is_seen = job_.watches_way ? is_defined : is_now;
    if (any(is_seen))
      job_.watcher->during(sight(inputs_, is_seen, is_seen, flow::Watcher::kDeepest));
  }

  void conclude(flow::Report& report, Flags is_defined) {
    const Doubles last = times_of(report).hi;
    const Flags is_unknown = And(is_defined, AndNot(is_finite(ended_), Gt(last, time_)));
    const Flags is_rough = And(is_defined, Gt(last, Min(smooth_until_, ended_)));
    report.lasts -= lanes_of(Gt(last, Min(lasts_until_, ended_)));
    report.smooth -= lanes_of(is_rough);
    if (!any(is_rough)) return;
    for (std::size_t i = 0; i < n_; ++i) {
      include(report.states[i], is_unknown, all(Interval::entire()));
      for (std::size_t j = 0; job_.wants_slopes && j < m_; ++j)
        include(report.slopes[i * m_ + j], is_rough, all(Interval::entire()));
      ends_[0][i] = all(Interval::entire());
    }
    if (job_.watcher != nullptr && any(is_unknown))
      job_.watcher->during(sight(ends_[0], is_unknown, is_unknown, flow::Watcher::kDeepest));
  }

  void record(Trouble trouble, Flags where) {
    if (trouble <= worst.first.trouble || !any(where)) return;
    HWY_ALIGN double times[kWidth];
    Store(time_, kTag, times);
    const std::size_t lane = *lanes_of(where);
    worst = {{trouble, direction_ * times[lane - lane_]}, lane};
  }

  void give_up(Trouble trouble, Flags where) {
    record(trouble, And(where, live_));
    live_ = AndNot(where, live_);
  }

  void travel(Flags can_start) {
    time_ = smooth_until_ = lasts_until_ = reach_ = checkpoint_ = all(0);
    ended_ = all(kInfinity);
    live_ = And(can_start, positive(end_));
    step_.start(inputs_, direction_, end_);
    for (std::size_t steps = 0; any(live_) && !in_a_hurry(); ++steps) {
      poll_abort();
      const Flags has_no_rate = step_.prepare(live_);
      ended_ = IfThenElse(has_no_rate, time_, ended_);
      live_ = AndNot(has_no_rate, live_);
      if (steps == 0) length_ = step_.first_length();
      if (find_step()) take_step();
      if (any(live_)) give_up_if_hopeless(steps + 1);
    }
  }

  // The last few steps are made equal, so that none is tiny.
  HWY_INLINE Doubles next_time(Doubles length) const {
    const Doubles left = Sub(end_, time_);
    const Doubles steps = Neg(floor_of(Sub(all(0.1), Div(left, length))));
    return IfThenElse(Le(steps, all(1)), end_, Min(end_, Add(time_, Div(left, steps))));
  }

  // Shortens the step of each lane until it is proved. Returns whether any lane is left.
  bool find_step() {
    constexpr int kMostAttempts = 64;
    Flags is_pending = live_;
    Doubles length = length_;
    for (int attempts = 1; any(is_pending); ++attempts) {
      next_ = next_time(length);
      const auto [is_good, better] = step_.attempt(Sub(next_, time_));
      length_ = better;
      is_pending = AndNot(is_good, live_);
      length = IfThenElse(is_pending, better, length);
      const Flags is_long = Gt(length, Mul(time_, all(0x1p-48)));
      give_up(Trouble::Stalled,
              attempts < kMostAttempts ? AndNot(is_long, is_pending) : is_pending);
      is_pending = And(is_pending, live_);
    }
    return any(live_);
  }

  void take_step() {
    step_.accept();
    const Intervals length = sub(point(next_), point(time_));
    if (job_.wants_slopes) record(Trouble::Kink, AndNot(step_.is_smooth(), live_));
    record(Trouble::Break, AndNot(step_.is_lipschitz(), live_));
    smooth_until_ = extended(smooth_until_, step_.is_smooth());
    lasts_until_ = extended(lasts_until_, step_.is_lipschitz());
    if (job_.watcher != nullptr) watch_step(length.hi);
    for (const flow::Report& report : job_.reports) report_step(report, length.hi);
    time_ = IfThenElse(live_, next_, time_);
    live_ = AndNot(is_finite(ended_), And(live_, Lt(time_, end_)));
    if (!any(live_)) return;
    step_.move_on(length);
    if (job_.bounds != nullptr) clip();
  }

  // What has left the bounds might soon blow up, and take the rest of the enclosure with it.
  void clip() {
    const Flags lanes = step_.clip(job_.bounds, live_);
    lasts_until_ = IfThenZeroElse(lanes, lasts_until_);
    for (std::size_t i = 0; i < n_; ++i)
      ended_ = IfThenElse(And(lanes, step_.state(i).is_empty()), time_, ended_);
    live_ = AndNot(is_finite(ended_), live_);
  }

  HWY_INLINE Doubles extended(Doubles until, Flags holds) const {
    return IfThenElse(And(And(live_, holds), Eq(until, time_)), next_, until);
  }

  // An enclosure that has outgrown all that the set itself has been can only get worse, ever more
  // slowly. Progress is judged each time the count of steps has doubled.
  void give_up_if_hopeless(std::size_t steps) {
    constexpr std::size_t kManySteps = 1 << 12, kSlow = 1 << 16;
    constexpr double kMostSteps = 1 << 21;
    Doubles error = all(0);
    Flags is_bounded = live_;
    for (std::size_t i = 0; i < n_; ++i) {
      const Intervals state = step_.state(i);
      is_bounded = And(is_bounded, is_finite(state.width()));
      error = Max(error, Min(step_.set().error(i), state.width()));
      reach_ = Max(reach_, Max(Abs(step_.set().centre(i)), inputs_[i].magnitude()));
    }
    const Doubles left = Sub(end_, time_);
    const Flags crawls = Gt(left, Mul(length_, all(64)));
    const Flags has_burst = And(Gt(error, MulAdd(reach_, all(4), all(0x1p-200))), crawls);
    give_up(Trouble::Spread, Or(Not(is_bounded), has_burst));
    give_up(Trouble::Stalled, Lt(length_, Mul(time_, all(0x1p-48))));
    if (!std::has_single_bit(steps)) return;
    if (steps >= kSlow) record(Trouble::Slow, live_);
    if (steps >= kManySteps) {
      const double doublings_left = 2 * kMostSteps / static_cast<double>(steps);
      give_up(Trouble::Stiff, Gt(left, Mul(Sub(time_, checkpoint_), all(doublings_left))));
    }
    checkpoint_ = time_;
  }

  // The part of `times` in this step and before the solutions end, counted from its start.
  HWY_INLINE Flags overlap(Intervals times, Doubles length, Intervals& span) const {
    times.hi = Min(times.hi, ended_);
    span = sub(times, point(time_));
    span = {Min(span.neg_lo, all(0)), Min(span.hi, length)};
    return And(live_, And(Gt(times.hi, time_), Le(times.lo(), Min(times.hi, next_))));
  }

  // A range of times is cut into pieces of at most an eighth of the step.
  void report_step(const flow::Report& report, Doubles length) {
    Intervals span = point(time_);
    const Flags is_due = overlap(times_of(report), length, span);
    if (!any(is_due)) return;
    const Flags is_instant = And(is_due, Le(span.width(), Mul(length, all(0x1p-20))));
    if (any(is_instant)) {
      step_.enclose(span, ends_[0]);
      for (std::size_t i = 0; i < n_; ++i) include(report.states[i], is_instant, ends_[0][i]);
      include_slopes(report, is_instant);
    }
    Flags is_left = AndNot(is_instant, is_due);
    if (!any(is_left)) return;
    Doubles from = span.lo();
    Intervals *first = ends_[0], *last = ends_[1];
    step_.enclose(point(from), first);
    for (; any(is_left); std::swap(first, last)) {
      const Doubles to = Min(span.hi, MulAdd(length, all(0.125), from));
      const Intervals piece{Neg(from), to};
      if (job_.wants_slopes) step_.enclose(piece, last), include_slopes(report, is_left);
      step_.enclose(point(to), last);
      for (std::size_t i = 0; i < n_; ++i)
        include(report.states[i], is_left, step_.between(i, piece, first[i], last[i]));
      is_left = And(is_left, Lt(to, span.hi));
      from = to;
    }
  }

  void include_slopes(const flow::Report& report, Flags where) const {
    for (std::size_t i = 0; job_.wants_slopes && i < n_; ++i) {
      for (std::size_t j = 0; j < m_; ++j) {
        include(report.slopes[i * m_ + j], where,
                bounded_or_entire(step_.set().slope_of_image(i, j).ends()));
      }
    }
  }

  flow::Watcher::Sight sight(const Intervals* states, Flags lanes, Flags finest, int depth) const {
    for (std::size_t i = 0; i < n_; ++i) store(states[i], shown_[i], 0);
    return {shown_, lane_, LaneMask(bits_of(lanes)), LaneMask(bits_of(finest)), depth};
  }

  // Most steps are far from what the watcher minds, and need no more than their first enclosure.
  void watch_step(Doubles length) {
    Intervals times = times_of(job_.reports[0]), span = times;
    if (job_.watches_way) times.neg_lo = all(0);
    Flags lanes = overlap(times, length, span);
    if (!any(lanes)) return;
    for (std::size_t i = 0; i < n_; ++i) ends_[0][i] = step_.way(i);
    lanes = FlagReader(job_.watcher->during(sight(ends_[0], lanes, no_flags(), 0))).next();
    if (!any(lanes)) return;
    step_.enclose(point(span.lo()), ends_[1]);
    step_.enclose(point(span.hi), ends_[2]);
    watch_span(span, ends_[1], ends_[2], lanes, 0);
    watch_instant(span.hi, ends_[2], lanes);
  }

  void watch_span(Intervals span, const Intervals* first, const Intervals* last, Flags lanes,
                  int depth) {
    Doubles of_span = all(0), of_ends = all(0);
    for (std::size_t i = 0; i < n_; ++i) {
      ends_[0][i] = step_.between(i, span, first[i], last[i]);
      of_span = Max(of_span, ends_[0][i].width());
      of_ends = Max(of_ends, Max(first[i].width(), last[i].width()));
    }
    const Flags finest =
        Or(uniform(depth >= flow::Watcher::kDeepest), Le(of_span, Mul(of_ends, all(1.5))));
    lanes = FlagReader(job_.watcher->during(sight(ends_[0], lanes, finest, depth))).next();
    if (!any(lanes)) return;
    const Doubles half = middle(span);
    Intervals* const there = ends_[depth + 3];
    step_.enclose(point(half), there);
    watch_span({span.neg_lo, half}, first, there, lanes, depth + 1);
    watch_instant(half, there, lanes);
    lanes = AndNot(is_finite(ended_), lanes);
    if (any(lanes)) watch_span({Neg(half), span.hi}, there, last, lanes, depth + 1);
  }

  void watch_instant(Doubles time, const Intervals* states, Flags lanes) {
    lanes = AndNot(is_finite(ended_), lanes);
    if (!any(lanes)) return;
    const Flags ends = FlagReader(job_.watcher->at(sight(states, lanes, lanes, 0))).next();
    ended_ = IfThenElse(ends, Add(time_, time), ended_);
    lasts_until_ = IfThenElse(ends, Min(lasts_until_, time_), lasts_until_);
  }

  Flags live_;
  Doubles end_;
  Doubles time_;
  Doubles next_;
  Doubles length_;  // to try next
  Doubles smooth_until_;
  Doubles lasts_until_;
  Doubles ended_;  // no solution goes beyond it
  Doubles reach_;
  Doubles checkpoint_;

  const flow::Job& job_;
  std::size_t n_;
  std::size_t m_;
  std::size_t lane_ = 0;
  double direction_ = 1;
  TaylorStep step_;
  Intervals* inputs_;
  Table<Intervals> ends_;
  Columns shown_;
};

std::pair<flow::Incident, std::size_t> integrate(const flow::Recurrences& recurrences,
                                                 const flow::Job& job) {
  Scratch scratch;
  Journey journey(scratch, recurrences, job);
  for (flow::Report& report : job.reports) report.lasts = report.smooth = {};
  for (std::size_t lane = 0; lane < job.lanes; lane += kWidth) journey.run(lane);
  return journey.worst;
}

}  // namespace
}  // namespace pav::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
std::pair<pav::flow::Incident, std::size_t> pav::flow::integrate(const Recurrences& recurrences,
                                                                 const Job& job) {
  return PAV_AT_SIMD_LEVEL(integrate)(recurrences, job);
}
#endif
