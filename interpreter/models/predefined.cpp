#include "interpreter/models/predefined.hpp"

#include <array>

#include "stdlib/formula/derivative.hpp"

namespace pav::models {
namespace {

using Arguments = std::span<const Matrix>;

const Formula& only_argument(Evaluator& evaluator, const Node& call, Arguments arguments) {
  require_count(call, arguments.size(), 1);
  evaluator.at(call).reserve({});
  return evaluator.at(call[1]).scalar(arguments[0]);
}

template <Op kOp>
Matrix unary(Evaluator& evaluator, const Node& call, Arguments arguments) {
  return Formula::apply(kOp, only_argument(evaluator, call, arguments));
}

template <Op kOp>
Matrix binary(Evaluator& evaluator, const Node& call, Arguments arguments) {
  require_count(call, arguments.size(), 2);
  return evaluator.at(call).combine(kOp, arguments[0], arguments[1]);
}

template <Op kOp>
Matrix extremum(Evaluator& evaluator, const Node& call, Arguments arguments) {
  if (arguments.size() < 2) fail(call, "{} takes at least 2 arguments", call[0].text());
  Matrix result = arguments[0];
  for (const Matrix& next : arguments.subspan(1))
    result = evaluator.at(call).combine(kOp, result, next);
  return result;
}

// An undefined test selects `otherwise`, which the product with 0 then makes undefined too.
Formula choose(const Algebra& algebra, const Formula& test, Relation to_zero, const Formula& then,
               const Formula& otherwise) {
  algebra.budget.spend_on_formulas(algebra.place, 16);
  return piecewise(Constraint::compare(to_zero, test, 0.0), then, otherwise + 0.0 * test);
}

Matrix chi(Evaluator& evaluator, const Node& call, Arguments arguments) {
  require_count(call, arguments.size(), 3);
  const Algebra algebra = evaluator.at(call);
  return choose(algebra, algebra.scalar(arguments[0]), Relation::LessEqual,
                algebra.scalar(arguments[1]), algebra.scalar(arguments[2]));
}

Matrix sinc(Evaluator& evaluator, const Node& call, Arguments arguments) {
  const Formula& x = only_argument(evaluator, call, arguments);
  return choose(evaluator.at(call), x, Relation::Equal, 1.0, Formula::apply(Op::Sin, x) / x);
}

// A row for each element of the first argument, and a column for each variable after it.
Matrix jacobian(Evaluator& evaluator, const Node& call, Arguments arguments) {
  // Parameters are replaced by their arguments, so two of them may be the same variable.
  if (evaluator.is_in_function()) fail(call, "diff inside a function is not supported");
  if (arguments.size() < 2) fail(call, "diff takes at least 2 arguments");
  const Algebra algebra = evaluator.at(call);
  const Matrix& values = arguments[0];
  if (values.rows() > 1 && values.columns() > 1) fail(call, "diff of a matrix is not supported");
  std::vector<Variable> variables;
  for (std::size_t k = 1; k < arguments.size(); ++k) {
    algebra.reserve(size_of(arguments[k]));
    for (std::size_t i = 0; i < arguments[k].count(); ++i) {
      if (!arguments[k][i].is_variable()) fail(call[k + 1], "diff needs a variable here");
      variables.push_back(arguments[k][i].variable());
    }
  }
  std::map<Variable, Formula> gradient;
  return algebra.build({values.count(), variables.size()}, [&](std::size_t i, std::size_t j) {
    if (j == 0) {
      algebra.budget.spend_on_formulas(call, 8 * nodes_of({&values[i], 1}).size());
      gradient = gradient_of(values[i]);
    }
    const auto slope = gradient.find(variables[j]);
    return slope == gradient.end() ? Formula(0.0) : slope->second;
  });
}

Matrix cross(Evaluator& evaluator, const Node& call, Arguments arguments) {
  require_count(call, arguments.size(), 2);
  return evaluator.at(call).cross(arguments[0], arguments[1]);
}

Matrix trace(Evaluator& evaluator, const Node& call, Arguments arguments) {
  require_count(call, arguments.size(), 1);
  return evaluator.at(call).trace(arguments[0]);
}

// `inf`, `sup` or `mid` of a constant. An end keeps its enclosure: inf([0.1, 1]) is one tenth.
Matrix landmark(Evaluator& evaluator, const Node& call, Arguments arguments) {
  const Number range = evaluator.number(call[1], only_argument(evaluator, call, arguments));
  const Formula lower = range.lower();
  const Formula upper = range.upper();
  if (call[0].text() != "mid") return call[0].text() == "inf" ? lower : upper;
  if (!range.enclosure().is_bounded()) fail(call, "an unbounded interval has no middle");
  return (lower + upper) / 2.0;
}

struct Entry {
  std::string_view name;
  PredefinedFunction function;
};

constexpr auto kFunctions = std::to_array<Entry>({
    {"exp", unary<Op::Exp>},
    {"sin", unary<Op::Sin>},
    {"cos", unary<Op::Cos>},
    {"tan", unary<Op::Tan>},
    {"ln", unary<Op::Log>},
    {"log", unary<Op::Log>},
    {"sqr", unary<Op::Sqr>},
    {"sqrt", unary<Op::Sqrt>},
    {"abs", unary<Op::Abs>},
    {"asin", unary<Op::Asin>},
    {"acos", unary<Op::Acos>},
    {"atan", unary<Op::Atan>},
    {"sinh", unary<Op::Sinh>},
    {"cosh", unary<Op::Cosh>},
    {"tanh", unary<Op::Tanh>},
    {"asinh", unary<Op::Asinh>},
    {"acosh", unary<Op::Acosh>},
    {"atanh", unary<Op::Atanh>},
    {"sign", unary<Op::Sign>},
    {"sgn", unary<Op::Sign>},
    {"floor", unary<Op::Floor>},
    {"ceil", unary<Op::Ceil>},
    {"pow", binary<Op::Pow>},
    {"atan2", binary<Op::Atan2>},
    {"min", extremum<Op::Min>},
    {"max", extremum<Op::Max>},
    {"MIN", extremum<Op::Min>},
    {"MAX", extremum<Op::Max>},
    {"chi", chi},
    {"sinc", sinc},
    {"diff", jacobian},
    {"cross", cross},
    {"trace", trace},
    {"inf", landmark},
    {"mid", landmark},
    {"sup", landmark},
});

std::optional<Number> realpaver_constant(std::string_view name) {
  using Multiple = std::pair<std::string_view, double>;
  constexpr auto kMultiplesOfPi = std::to_array<Multiple>({{"@2_pi", 2},
                                                           {"@3_pi", 3},
                                                           {"@4_pi", 4},
                                                           {"@pi_2", 0.5},
                                                           {"@3_pi_2", 1.5},
                                                           {"@5_pi_2", 2.5},
                                                           {"@7_pi_2", 3.5}});
  for (const auto& [spelling, factor] : kMultiplesOfPi) {
    if (name == spelling) return evaluate(Op::Mul, Number(factor), Number::pi());
  }
  if (name == "@pi" || name == "PI" || name == "Pi") return Number::pi();
  if (name == "@inv_pi") return evaluate(Op::Div, Number(1), Number::pi());
  if (name == "@e") return evaluate(Op::Exp, Number(1));
  if (name == "@log2") return evaluate(Op::Log, Number(2));
  if (name == "@sqrt2") return evaluate(Op::Sqrt, Number(2));
  if (name == "inf") return kInfinity;
  return std::nullopt;
}

}  // namespace

std::optional<Number> predefined_constant(std::string_view name, ModelFormat format) {
  if (name == "pi") return Number::pi();
  if (name == "oo") return kInfinity;
  return format == ModelFormat::Minibex ? std::nullopt : realpaver_constant(name);
}

PredefinedFunction predefined_function(const Node& name) {
  const std::string_view text = name.text();
  for (const Entry& entry : kFunctions) {
    if (entry.name == text) return entry.function;
  }
  if (text == "atanhc" || text == "atanhccc") {
    fail(name, "the function {} is not supported", text);
  }
  if (text == "integer" || text == "table" || text == "piecewise") {
    fail(name, "{} is a constraint, and has no value", text);
  }
  fail(name, "unknown function or vector {}", text);
}

void require_count(const Node& call, std::size_t given, std::size_t wanted) {
  if (given == wanted) return;
  fail(call, "{} takes {} argument{}, but is given {}", call[0].text(), wanted,
       wanted == 1 ? "" : "s", given);
}

}  // namespace pav::models
