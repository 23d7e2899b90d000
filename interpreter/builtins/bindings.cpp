#include "interpreter/builtins/bindings.hpp"

#include <fmt/core.h>

#include "interpreter/runtime/context.hpp"
#include "interpreter/runtime/display.hpp"
#include "stdlib/formula/printing.hpp"
#include "stdlib/subpaving/fringe.hpp"

namespace pav {
namespace {

constexpr std::string_view kBinderForms = "`x in [a, b]` or `x = a` for each variable";
constexpr std::string_view kMappingForm = "`u = formula` for each new axis";

std::vector<Constraint> conjuncts_in(const Value& item, std::string_view expected) {
  if (item.is<Constraint>()) return conjuncts_of(as_constraint(item));
  if (!is_truth(item)) throw WrongType(expected, item);
  throw WrongType(
      fmt::format("expects {}, but got `{}`: is a variable's name also the name of a number?",
                  expected, to_display(item)));
}

WrongType wrong_form(std::string_view expected, const Constraint& found) {
  return WrongType(fmt::format("expects {}, but got `{}`", expected, to_string(found)));
}

const Constraint::Comparison* as_definition(const Constraint& constraint) {
  const auto* comparison = constraint.as<Constraint::Comparison>();
  const bool defines = comparison != nullptr && comparison->relation == Relation::Equal &&
                       comparison->left.is_variable();
  return defines ? comparison : nullptr;
}

// `k in 1..5` arrives as a choice among the integers in turn.
std::optional<Binder> as_integer_range(const Constraint& constraint) {
  const auto* choice = constraint.as<Constraint::Junction>();
  if (choice == nullptr) return std::nullopt;
  std::optional<Binder> binder;
  for (const Constraint& part : choice->parts) {
    const auto* item = part.as<Constraint::Membership>();
    if (item == nullptr || !item->element.is_variable() || !item->range.is_integer())
      return std::nullopt;
    const Variable variable = item->element.variable();
    if (binder && (variable != binder->variable || item->range.lo() != binder->range.hi() + 1))
      return std::nullopt;
    binder = {variable, Number::between(binder ? binder->range.lo() : item->range, item->range)};
  }
  if (binder && !binder->variable.is_integer()) {
    throw Error(fmt::format("`a..b` lists integers, but {0} is real; write `{0} in {1}`",
                            binder->variable.name(), to_string(binder->range)));
  }
  return binder;
}

Binder as_binder(const Constraint& constraint) {
  if (const std::optional<Binder> range = as_integer_range(constraint)) return *range;
  if (const auto* membership = constraint.as<Constraint::Membership>();
      membership != nullptr && membership->element.is_variable()) {
    return {membership->element.variable(), membership->range};
  }
  if (const auto* side = constraint.as<Constraint::Comparison>();
      side != nullptr && side->relation == Relation::LessEqual) {
    throw WrongType(fmt::format("{}; the ends of a range must be numbers here",
                                wrong_form(kBinderForms, constraint).what()));
  }
  const Constraint::Comparison* definition = as_definition(constraint);
  if (definition == nullptr || !definition->right.is_constant())
    throw wrong_form(kBinderForms, constraint);
  return {definition->left.variable(), definition->right.constant()};
}

// From every point. `k + [-0.5, 0.5]` does: it widens a side, as far as the integers allow.
bool reaches_an_integer(const Formula& formula) {
  if (formula.op() != Op::Add || !formula.operands()[1].is_constant())
    return formula.is_integer_valued();
  const Interval steps = integers_in(formula.operands()[1].constant().certain_part());
  return formula.operands()[0].is_integer_valued() && !steps.is_empty();
}

}  // namespace

std::vector<Binder> as_binders(const Value& value) {
  std::vector<Binder> binders;
  for (const Value& item : flattened(value)) {
    if (const auto* box = item.get<BoxPtr>()) {
      std::ranges::move(written_ranges(**box), std::back_inserter(binders));
    } else {
      for (const Constraint& part : conjuncts_in(item, kBinderForms))
        binders.push_back(as_binder(part));
    }
  }
  for (const Binder& binder : binders) {
    if (binder.range.is_infinite())
      throw Error(fmt::format("{} cannot be infinite; write a range such as [0, inf]",
                              binder.variable.name()));
  }
  return binders;
}

std::vector<std::pair<Variable, Formula>> as_definitions(const Value& value,
                                                         std::string_view form) {
  std::vector<std::pair<Variable, Formula>> definitions;
  for (const Value& item : flattened(value)) {
    for (const Constraint& part : conjuncts_in(item, form)) {
      const Constraint::Comparison* definition = as_definition(part);
      if (definition == nullptr) throw wrong_form(form, part);
      definitions.emplace_back(definition->left.variable(), definition->right);
    }
  }
  if (definitions.empty()) throw WrongType(form, value);
  return definitions;
}

Mapping as_mapping(const Value& value) {
  Mapping mapping;
  for (const auto& [target, formula] : as_definitions(value, kMappingForm)) {
    mapping.targets.push_back(target);
    mapping.formulas.push_back(formula);
    if (!target.is_integer() || reaches_an_integer(formula)) continue;
    mapping.drops_points = pending_warning(
        fmt::format("{} is an integer axis, so this mapping drops the points where `{}` is no "
                    "integer; use a real axis, or round with `floor`",
                    target.name(), to_string(formula)));
  }
  return mapping;
}

Value tuple_of_variables(std::span<const Variable> variables) {
  std::vector<Value> items;
  for (const Variable variable : variables) items.emplace_back(Formula(variable));
  return tuple_of(std::move(items));
}

}  // namespace pav
