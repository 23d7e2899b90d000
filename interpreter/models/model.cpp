#include "interpreter/models/model.hpp"

#include "interpreter/models/constraints.hpp"
#include "interpreter/models/lexical.hpp"
#include "interpreter/models/minibex_warnings.hpp"
#include "interpreter/models/settings.hpp"
#include "interpreter/models/unknowns.hpp"
#include "interpreter/models/versions.hpp"
#include "stdlib/base/limits.hpp"
#include "stdlib/subpaving/fringe.hpp"

namespace pav {
namespace models {
namespace {

using Names = std::unordered_set<std::string_view>;

// How the elements of one declaration are arranged and named.
struct Layout {
  Size size;
  std::size_t index_count = 0;
  std::int64_t first_index = 1;

  std::string name(std::string_view stem, std::size_t row, std::size_t column) const {
    if (index_count == 0) return std::string(stem);
    if (index_count == 2) return fmt::format("{}[{},{}]", stem, row + 1, column + 1);
    return fmt::format("{}[{}]", stem, first_index + static_cast<std::int64_t>(row));
  }
};

// What one declaration says of its variables' values.
struct Domain {
  Matrix hull = Formula(Number::spanning(Interval::entire()));
  std::vector<Number> members;  // if it is a union of several
  std::optional<Number> above;  // the ends that are open
  std::optional<Number> below;
};

// Carries out the statements of a file, in order.
class ModelReader {
 public:
  ModelReader(ModelFormat format, const Names& integer_names)
      : evaluator_(format), constraints_(evaluator_, format), integer_names_(integer_names) {
    model_.format = format;
  }

  void read(const Node& statement) {
    switch (statement.kind) {
      case Kind::Constant: return read_constant(statement);
      case Kind::Variable: return read_variable(statement);
      case Kind::Function: return evaluator_.define_function(statement);
      case Kind::Constraints: return constraints_.read_block(statement.parts, globals());
      case Kind::Minimize:
      case Kind::Maximize: return read_objective(statement);
      case Kind::Alias:
        globals().declare(statement[0], {evaluator_.evaluate(statement[1], globals())});
        return;
      default: return read_settings(statement, model_.settings);
    }
  }

  const Names& further_integer_names() const { return constraints_.integer_names(); }

  Model finish(Span start, std::vector<ScriptError> warnings) {
    if (ranges_.empty()) throw ScriptError(start, "the model declares no variables");
    model_.domain = *box_around(ranges_);
    model_.constraint = constraints_.conjunction();
    model_.warnings = std::move(warnings);
    return std::move(model_);
  }

 private:
  Scope& globals() { return evaluator_.globals(); }
  Number number(const Node& node) { return evaluator_.number(node, globals()); }

  // Each element is an unknown value of its own, even if one interval gives them all.
  void read_constant(const Node& node) {
    const Matrix value = evaluator_.evaluate(node[2], globals());
    const Size size = evaluator_.size(node[1], globals());
    const Algebra algebra = evaluator_.at(node[2]);
    algebra.require_spreadable(value, size);
    const auto element = [&](std::size_t i, std::size_t j) {
      evaluator_.number(node[2], value.at(i, j));
      return with_new_unknowns(value.at(i, j));
    };
    globals().declare(node[0], {algebra.build(size, element)});
  }

  void read_objective(const Node& node) {
    if (model_.objective) fail(node, "more than one objective is not supported");
    model_.objective = evaluator_.scalar(node[0], globals());
    model_.maximize = node.kind == Kind::Maximize;
  }

  Layout read_layout(const Node& node) {
    if (const Node* shape = node.find(Kind::Shape)) {
      return {evaluator_.size(*shape, globals()), shape->size()};
    }
    const Node* family = node.find(Kind::Family);
    if (family == nullptr) return {};
    const std::int64_t first = evaluator_.integer((*family)[0], globals());
    const std::int64_t last = evaluator_.integer((*family)[1], globals());
    if (last < first) fail(*family, "this range of indices is empty");
    return {{static_cast<std::size_t>(last - first + 1), 1}, 1, first};
  }

  Domain read_bounds(const Node& bounds, const Node& name) {
    const Number lower = number(bounds[1]);
    const Number upper = number(bounds[2]);
    const Number range = Number::between(lower, upper);
    Domain domain;
    domain.hull = Formula(range);
    if (bounds[0].text() == "]" && !lower.is_infinite()) domain.above = lower;
    if (bounds[3].text() == "[" && !upper.is_infinite()) domain.below = upper;
    if (range.is_empty() || (range.is_exact() && (domain.above || domain.below))) {
      fail(bounds, "the domain of {} is empty", name.text());
    }
    return domain;
  }

  Domain read_domain(const Node& node, const Node& name, Size size) {
    if (const Node* bounds = node.find(Kind::Bounds)) return read_bounds(*bounds, name);
    Domain domain;
    if (node.find(Kind::Binary) != nullptr) domain.hull = Formula(Number::spanning({0, 1}));
    const Node* clause = node.find(Kind::Domain);
    if (clause == nullptr) return domain;
    const Node& value = (*clause)[0];
    if (value.kind != Kind::Set) {
      domain.hull = evaluator_.at(value).spread(evaluator_.evaluate(value, globals()), size);
      return domain;
    }
    Interval range = Interval::empty();
    for (const Node& member : value.parts) {
      domain.members.push_back(number(member));
      range = hull(range, domain.members.back().enclosure());
    }
    domain.hull = Formula(domain.members.size() == 1 ? domain.members[0] : Number::spanning(range));
    if (domain.members.size() == 1) domain.members.clear();
    return domain;
  }

  void read_variable(const Node& node) {
    const Node& name = *node.find(Kind::Name);
    const Layout layout = read_layout(node);
    if (layout.size.rows > (kMaxDimension - ranges_.size()) / layout.size.columns) {
      fail(name, "the model has more than the limit of {} variables", kMaxDimension);
    }
    const Domain domain = read_domain(node, name, layout.size);
    const bool is_integer =
        node.find(Kind::Integer) != nullptr || node.find(Kind::Binary) != nullptr;
    const Matrix elements =
        evaluator_.at(node).build(layout.size, [&](std::size_t i, std::size_t j) {
          const std::string text = layout.name(name.text(), i, j);
          evaluator_.at(node).budget.spend(node, text.size());
          const Variable variable =
              Variable::declare(text, is_integer || integer_names_.contains(text));
          add_axis(node, variable, domain, evaluator_.number(node, domain.hull.at(i, j)));
          return Formula(variable);
        });
    if (node.find(Kind::Family) != nullptr) {
      globals().declare_elements(name, layout.first_index, elements);
    } else {
      globals().declare(name, {elements});
    }
  }

  void add_axis(const Node& node, Variable variable, const Domain& domain, const Number& range) {
    const Interval side =
        variable.is_integer() ? integers_in(range.enclosure()) : range.enclosure();
    if (side.is_empty() || range.is_infinite())
      fail(node, "the domain of {} is empty", variable.name());
    ranges_.push_back({variable, range});
    if (node.find(Kind::Hidden) != nullptr) model_.hidden.push_back(variable);
    if (const Node* tolerance = node.find(Kind::Tolerance)) {
      model_.settings.tolerances.push_back(read_tolerances(*tolerance, variable));
    }
    if (domain.above)
      constraints_.add(Constraint::compare(Relation::Greater, variable, *domain.above));
    if (domain.below)
      constraints_.add(Constraint::compare(Relation::Less, variable, *domain.below));
    if (domain.members.empty()) return;
    evaluator_.at(node).budget.spend_on_formulas(node, 2 * domain.members.size());
    std::vector<Constraint> cases;
    cases.reserve(domain.members.size());
    for (const Number& member : domain.members) cases.push_back(is_among(variable, member));
    constraints_.add(Constraint::any(std::move(cases)));
  }

  ModelSettings::Tolerance read_tolerances(const Node& node, Variable variable) {
    const double first = read_tolerance(node[0]);
    if (node[1].kind != Kind::Token) return {variable, first, read_tolerance(node[1])};
    if (is_one_of(node[1].text(), "r")) return {variable, first, 0};
    return {variable, 0, first};
  }

  double read_tolerance(const Node& node) {
    const Number tolerance = number(node);
    if (tolerance.hi() < 0) fail(node, "a tolerance cannot be negative");
    return tolerance.hi();
  }

  Evaluator evaluator_;
  ConstraintReader constraints_;
  const Names& integer_names_;
  std::vector<Binder> ranges_;
  Model model_;
};

Reading parse_as(const Source* source, ModelFormat format, std::optional<ModelFormat> version) {
  if (format != ModelFormat::Minibex)
    return version ? Reading{*version, parse(source, *version), {}}
                   : parse_realpaver(source, format);
  if (version)
    throw ScriptError({source, 0, 0}, "a version of RealPaver is given, but this is Minibex");
  std::vector<Node> statements = parse(source, format);
  std::vector<ScriptError> warnings = minibex_warnings(statements);
  return {format, std::move(statements), std::move(warnings)};
}

}  // namespace
}  // namespace models

Model read_model(const Source* source, std::optional<ModelFormat> version) {
  const Span start{source, 0, 0};
  if (source->text.size() > kMaxScriptBytes) {
    throw ScriptError(start, fmt::format("a model may have at most {} MB", kMaxScriptBytes >> 20));
  }
  const std::optional<ModelFormat> format = recognise_model(source->text);
  if (!format) throw ScriptError(start, "this is not a RealPaver or Minibex model");
  const models::Reading reading = models::parse_as(source, *format, version);

  // Minibex says which variables are integers only after it has used them. Such a model is
  // carried out a second time, with that known.
  models::Names integer_names;
  while (true) {
    models::ModelReader reader(reading.format, integer_names);
    for (const models::Node& statement : reading.statements) reader.read(statement);
    if (reader.further_integer_names().empty()) return reader.finish(start, reading.warnings);
    integer_names.insert(reader.further_integer_names().begin(),
                         reader.further_integer_names().end());
  }
}

}  // namespace pav
