#include "stdlib/flow/recurrences.hpp"

#include <algorithm>
#include <deque>

#include "stdlib/formula/derivative.hpp"
#include "stdlib/formula/indicator.hpp"

namespace pav::flow {
namespace {

using Kind = Rule::Kind;

// By squaring.
Formula multiplied_out(const Formula& base, double exponent) {
  if (exponent < 0) return 1.0 / multiplied_out(base, -exponent);
  if (exponent <= 1) return exponent == 0 ? 1.0 : base;
  const Formula square = Formula::apply(Op::Sqr, multiplied_out(base, std::floor(exponent / 2)));
  return std::fmod(exponent, 2) == 0 ? square : square * base;
}

// Derivatives must lead to finitely many nodes, which ever lower powers would not.
Formula closed_partial(const Formula& node, std::size_t operand) {
  if (node.op() == Op::Pow && operand == 0) return node.operands()[1] * node / node.operands()[0];
  return partial_of(node, operand);
}

class Compiler {
 public:
  Compiler(Recurrences& result, std::span<const Variable> states) : result_(result) {
    for (const Variable state : states) {
      const SeriesId id = new_series(false);
      known_.emplace(result.tape.add(state), id);
      starts_.push_back({id, result.tape.add(state)});
    }
  }

  bool is_flat(SeriesId series) const { return is_flat_[series]; }

  // Without recursion along a long sum.
  SeriesId compile(const Formula& formula) {
    for (const Formula& node : nodes_of({&formula, 1}, Branches::Skip)) {
      if (!node.is_constant()) series_of(node);
    }
    return series_of(formula);
  }

  std::optional<Slot> add_indicator(const Formula& indicator) {
    if (indicator.is_exactly(1)) return std::nullopt;
    return indicators_.emplace_back(result_.tape.add(indicator));
  }

  // Takes all that was compiled since the last stage.
  Recurrences::Stage finish_stage() {
    for (; !factors_.empty(); factors_.pop_front()) {
      const SeriesId factor = compile(factors_.front().second);
      rules_[factors_.front().first].y = factor;
    }
    Recurrences::Stage stage{{}, {}, std::exchange(rules_, {})};
    std::vector<Slot> roots = std::exchange(indicators_, {});
    for (const Recurrences::Start& start : starts_) roots.push_back(start.slot);
    const Tape& tape = result_.tape;
    moves_.resize(tape.size());
    for (const Slot slot : tape.cone_of(roots)) {
      if (moves_[slot]) continue;
      const auto& [op, x, y, constant] = tape[slot];
      moves_[slot] = op == Op::Variable
                         ? x < result_.state_count
                         : op < Op::Constant && (*moves_[x] || (is_binary(op) && *moves_[y]));
      (*moves_[slot] ? stage : result_.fixed).cone.push_back(slot);
    }
    for (const Recurrences::Start& start : std::exchange(starts_, {}))
      (*moves_[start.slot] ? stage : result_.fixed).starts.push_back(start);
    return stage;
  }

 private:
  SeriesId new_series(bool is_flat) {
    is_flat_.push_back(is_flat);
    return result_.series_count++;
  }

  SeriesId series_of(const Formula& node) {
    const Slot slot = result_.tape.add(node);
    if (const auto found = known_.find(slot); found != known_.end()) return found->second;
    const std::optional<Rule> rule = rule_for(node);
    const SeriesId id = rule ? add_rule(*rule) : new_series(true);
    starts_.push_back({id, slot});
    return known_.emplace(slot, id).first->second;
  }

  SeriesId add_rule(Rule rule) {
    rule.out = new_series(false);
    return rules_.emplace_back(rule).out;
  }

  // Nothing for a flat series. An operation that jumps is constant wherever it is regular.
  std::optional<Rule> rule_for(const Formula& node) {
    const Op op = node.op();
    if (node.operands().empty() || (op >= Op::Sign && op <= Op::IsNonNegative)) return {};
    if (op == Op::Either) return selecting(Selection(node));
    const Formula &a = node.operands().front(), &b = node.operands().back();
    const SeriesId x = series_of(a), y = series_of(b);
    if (is_flat(x) && is_flat(y)) return {};
    switch (op) {
      case Op::Neg: return Rule{Kind::Negate, 0, x};
      case Op::Add:
        return is_flat(x) || is_flat(y) ? Rule{Kind::Copy, 0, is_flat(x) ? y : x}
                                        : Rule{Kind::Add, 0, x, y};
      case Op::Sub: return Rule{Kind::Subtract, 0, x, y};
      case Op::Sqr:
      case Op::Mul:
        if (is_flat(x)) return Rule{Kind::Scale, 0, y, x};
        return Rule{x == y ? Kind::Square : is_flat(y) ? Kind::Scale : Kind::Multiply, 0, x, y};
      case Op::Div:
        return is_flat(y) ? Rule{Kind::Scale, 0, x, flat_series(1.0 / b)}
                          : Rule{Kind::Divide, 0, x, y, flat_series(1.0 / b)};
      case Op::PowInt: return Rule{Kind::Copy, 0, expanded(multiplied_out(a, b.constant().lo()))};
      default: break;
    }
    if (is_unary(op) || is_flat(y)) return chain(node, 0);
    if (is_flat(x)) return chain(node, 1);
    const SeriesId first = add_rule(chain(node, 0));
    return Rule{Kind::Add, 0, first, add_rule(chain(node, 1))};
  }

  // For a few nodes above those that are compiled.
  SeriesId expanded(const Formula& node) {
    if (!known_.contains(result_.tape.add(node))) {
      for (const Formula& operand : node.operands()) expanded(operand);
    }
    return series_of(node);
  }

  std::optional<Rule> selecting(const Selection& selection) {
    const SeriesId then = compile(selection.then), otherwise = compile(selection.otherwise);
    if (is_flat(then) && is_flat(otherwise)) return {};
    return Rule{Kind::Select, 0, then, otherwise, flat_series(selection.guard)};
  }

  // For a value of which only coefficient 0 is read.
  SeriesId flat_series(const Formula& formula) {
    starts_.push_back({new_series(true), result_.tape.add(formula)});
    return starts_.back().series;
  }

  // It must be the next rule that is added. Its factor is filled in later.
  Rule chain(const Formula& node, std::size_t operand) {
    const SeriesId argument = series_of(node.operands()[operand]);
    const auto [weighed, is_new] = weighed_.try_emplace(argument);
    if (is_new) weighed->second = add_rule({Kind::Weigh, 0, argument});
    factors_.emplace_back(rules_.size(), closed_partial(node, operand));
    return {Kind::Chain, 0, weighed->second};
  }

  Recurrences& result_;
  std::map<Slot, SeriesId> known_;
  std::map<SeriesId, SeriesId> weighed_;
  std::vector<bool> is_flat_;
  std::vector<std::optional<bool>> moves_;  // with the states, for the slots that a stage has

  // Of the present stage.
  std::vector<Rule> rules_;
  std::vector<Recurrences::Start> starts_;
  std::vector<Slot> indicators_;
  std::deque<std::pair<std::size_t, Formula>> factors_;
};

}  // namespace

Recurrences::Recurrences(std::span<const Variable> states, std::span<const Variable> parameters,
                         std::span<const Formula> rate_formulas)
    : state_count(states.size()), input_count(states.size() + parameters.size()) {
  for (const auto inputs : {states, parameters}) {
    for (const Variable input : inputs) tape.add(input);
  }
  Compiler compiler(*this, states);
  for (const Formula& rate : rate_formulas)
    rates.push_back({compiler.compile(rate), tape.add(rate)});
  is_smooth = compiler.add_indicator(regularity_indicator(rate_formulas, Regularity::Smooth));
  is_lipschitz = compiler.add_indicator(regularity_indicator(rate_formulas, Regularity::Lipschitz));
  of_rates = compiler.finish_stage();
  for (const Formula& rate : rate_formulas) {
    std::vector<Slope>& row = slopes.emplace_back();
    for (const auto& [input, slope] : gradient_of(rate)) {
      if (slope.is_exactly(0)) continue;
      const SeriesId series = compiler.compile(slope);
      row.push_back({tape[tape.add(input)].x, series, compiler.is_flat(series)});
    }
  }
  of_slopes = compiler.finish_stage();
}

}  // namespace pav::flow
