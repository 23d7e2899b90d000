#include "interpreter/runtime/conditions.hpp"

#include <algorithm>

#include "interpreter/runtime/context.hpp"

namespace pav {
namespace {

// Nothing unless both are tuples of one length, and `join` takes each pair of their items.
template <class Join>
std::optional<Value> item_by_item(const Value& a, const Value& b, Join join) {
  if (!a.is<TuplePtr>() || !b.is<TuplePtr>() || as_tuple(a).size() != as_tuple(b).size())
    return std::nullopt;
  std::vector<Value> items;
  for (const Value& item : as_tuple(a)) {
    std::optional<Value> joint = join(item, as_tuple(b)[items.size()]);
    if (!joint) return std::nullopt;
    items.push_back(*std::move(joint));
  }
  return tuple_of(std::move(items));
}

}  // namespace

Value junction_of(bool is_conjunction, std::span<const Value> parts) {
  Truth so_far = is_conjunction;
  std::vector<Constraint> constraints;
  for (const Value& part : parts) {
    if (is_truth(part)) {
      so_far = is_conjunction ? so_far & as_truth(part) : so_far | as_truth(part);
    } else {
      constraints.push_back(as_constraint(part));
    }
  }
  if (constraints.empty() || (so_far.is_decided() && so_far.is_certain != is_conjunction))
    return so_far;
  if (!so_far.is_decided()) constraints.push_back(Constraint::undecided());
  return (is_conjunction ? Constraint::all : Constraint::any)(std::move(constraints));
}

Value quorum_of(long count, std::span<const Value> parts) {
  std::vector<Constraint> open;
  long undecided = 0, fallbacks = 0;
  bool is_measured = false;
  for (const Value& part : parts) {
    if (const bool* truth = part.get<bool>()) {
      count -= *truth ? 1 : 0;
      continue;
    }
    open.push_back(as_constraint(part));
    if (const Truth* truth = part.get<Truth>())
      ++undecided, fallbacks += truth->fallback ? 1 : 0, is_measured |= truth->is_measured;
  }
  if (count <= 0 || count > std::ssize(open)) return count <= 0;
  if (undecided < std::ssize(open)) return Constraint::at_least(count, std::move(open));
  Truth result = Truth::of(false, true, is_measured);
  result.fallback = fallbacks >= count;
  return result;
}

Value choose_by_cases(const Constraint& condition, const Value& then, const Value& otherwise) {
  if (is_formula(then) && is_formula(otherwise))
    return piecewise(condition, as_formula(then), as_formula(otherwise));
  if (is_constraint(then) && is_constraint(otherwise)) {
    return Constraint::any(
        {Constraint::all({condition, as_constraint(then)}),
         Constraint::all({Constraint::negation(condition), as_constraint(otherwise)})});
  }
  const auto choose = [&](const Value& a, const Value& b) {
    return choose_by_cases(condition, a, b);
  };
  if (std::optional<Value> items = item_by_item(then, otherwise, choose)) return *std::move(items);
  throw Error(wording::unlike_cases(as_found(then), as_found(otherwise)));
}

bool can_be_joined(const Value& branch) {
  if (!branch.is<TuplePtr>()) return is_formula(branch) || is_constraint(branch);
  return !as_tuple(branch).empty() && std::ranges::all_of(as_tuple(branch), can_be_joined);
}

bool is_choice_of_sets(const Value& branch) {
  if (!branch.is<TuplePtr>())
    return is_set(branch) || branch.is<FunctionPtr>() || branch.is<EmptyPaving>();
  const std::vector<Value>& items = as_tuple(branch);
  const auto holds_boxes = [](const Value& item) {
    return !is_nothing(item) && is_choice_of_sets(item);
  };
  return std::ranges::any_of(items, holds_boxes) ||
         (!items.empty() && std::ranges::all_of(items, is_nothing));
}

Value after_test_on_set(const Span& test, Value taken) {
  if (is_truth(taken)) {
    Truth result = Truth::of(false, true, true);
    result.fallback = as_truth(taken).fallback;
    return result;
  }
  if (!is_choice_of_sets(taken)) warn_at(&test, wording::undecided_on_set());
  return taken;
}

std::optional<Value> join_branches(Truth condition, const Value& then, const Value& otherwise) {
  if (then.is<Number>() && otherwise.is<Number>())
    return Number::either(as_number(then), as_number(otherwise));
  if (is_formula(then) && is_formula(otherwise))
    return choose_by_cases(Constraint::undecided(), then, otherwise);
  if (is_constraint(then) && is_constraint(otherwise)) {
    // The last case decides the points at which the branches agree.
    const auto both = [](Value a, Value b) {
      return junction_of(true, std::array{std::move(a), std::move(b)});
    };
    return junction_of(false, std::array{both(condition, then), both(!condition, otherwise),
                                         both(then, otherwise)});
  }
  return item_by_item(then, otherwise, [&](const Value& a, const Value& b) {
    return join_branches(condition, a, b);
  });
}

}  // namespace pav
