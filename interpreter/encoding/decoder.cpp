#include <fmt/core.h>

#include <array>
#include <bit>
#include <map>

#include "interpreter/encoding/encoding.hpp"
#include "interpreter/runtime/context.hpp"
#include "stdlib/files/text.hpp"
#include "stdlib/files/validate.hpp"
#include "stdlib/interval/number_term.hpp"
#include "stdlib/subpaving/fringe.hpp"

namespace pav::encoding {
namespace {

class Decoder {
 public:
  explicit Decoder(std::string_view bytes) : rest_(bytes) {}

  Value read_all() {
    if (const std::int64_t version = integer(); version != kEncodingVersion)
      throw Error(fmt::format("this pickle has version {}; use a newer Pav", version));
    try {
      do {
        poll_abort();
        values_.push_back(read_record());
      } while (!rest_.empty());
    } catch (const WrongType&) {
      require(false);  // a record refers to one of another kind
    }
    return values_.back();
  }

 private:
  static void require(bool is_sound) {
    if (!is_sound) throw Error("this pickle is damaged");
  }

  std::string_view take(std::size_t count) {
    require(count <= rest_.size());
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  template <class Plain>
  Plain plain() {
    std::array<char, sizeof(Plain)> bytes{};
    take(bytes.size()).copy(bytes.data(), bytes.size());
    return std::bit_cast<Plain>(bytes);
  }
  std::int64_t integer() { return plain<std::int64_t>(); }
  bool flag() { return integer() != 0; }
  std::string_view text() { return take(integer()); }

  // Messages quote it, so it must be UTF-8.
  std::string_view name() {
    const std::string_view read = text();
    require(to_utf8(code_points(read)) == read);
    return read;
  }

  Variable variable() {
    const std::string_view read = name();
    return Variable::declare(read, flag());
  }

  Op op() {
    const std::string_view wanted = text();
    const std::int64_t operands = integer();
    for (std::size_t i = 0;; ++i) {
      require(i < kOperationCount);
      const auto op = static_cast<Op>(i);
      if (name_of(op) == wanted && operand_class(op) == operands) return op;
    }
  }

  const Value& earlier() {
    const std::size_t position = integer();
    require(position < values_.size());
    return values_[position];
  }
  Number number() { return as_number(earlier()); }
  Formula formula() { return as_formula(earlier()); }
  Constraint constraint() { return as_constraint(earlier()); }

  FringePtr fringe() {
    const std::int64_t position = integer();
    require(position == -1 || fringes_.contains(position));
    return position == -1 ? nullptr : fringes_[position];
  }

  template <class Read>
  auto list(Read read) {
    const std::size_t count = integer();
    require(count <= rest_.size());
    std::vector<std::decay_t<std::invoke_result_t<Read, Decoder*>>> items;
    items.reserve(count);
    while (items.size() < count) items.push_back(std::invoke(read, this));
    return items;
  }

  // The items between braces are read in order.
  Binder binder() { return {variable(), number(), list(&Decoder::plain<Interval>)}; }

  // A number that has just that term.
  Number term() {
    const auto carrying = [](const NumberTerm* term) { return NumberAlgebra::described({}, term); };
    switch (plain<Term>()) {
      case Term::None: return {};
      case Term::Shared: return number();
      case Term::Plain: return carrying(new NumberTerm);
      case Term::Named: return carrying(new NamedTerm(name()));
      case Term::Fraction: {
        Rational value;
        require(value.set_str(std::string(text()), 16) == 0 && value.get_den() > 0);
        return NumberAlgebra::from_rational(value);
      }
      case Term::Operation: {
        const Op operation = op();
        const std::int64_t size = integer();
        const Number a = number(), b = number();
        auto* const made = new OperationTerm(operation, a, b);
        made->size = size;
        return carrying(made);
      }
      case Term::Ends: {
        const Number lower = number(), upper = number();
        return carrying(new EndsTerm(lower, upper));
      }
    }
    return require(false), Number();
  }

  Number read_number() {
    const auto lower_end = plain<Interval>(), upper_end = plain<Interval>();
    const bool may_be_undefined = flag(), is_measured = flag();
    Number read = NumberAlgebra::restored(lower_end, upper_end, term()).measured(is_measured);
    return may_be_undefined ? read.maybe_undefined() : read;
  }

  Truth read_truth() {
    Truth truth;
    for (bool* field : {&truth.is_certain, &truth.is_possible, &truth.fallback, &truth.is_measured})
      *field = flag();
    return truth;
  }

  Formula read_operation() {
    const Op operation = op();
    const std::vector<Formula> a = list(&Decoder::formula);
    require(a.size() == (is_unary(operation) ? 1 : 2));
    return a.size() == 1 ? Formula::apply(operation, a[0]) : Formula::apply(operation, a[0], a[1]);
  }

  std::pair<Variable, double> axis_and_width() { return {variable(), plain<double>()}; }

  Value read_set() {
    const bool is_box = flag();
    const std::string label(text());
    const FringePtr ends = fringe();
    const Shape shape = flag() ? Shape::Box : Shape::Parallelepiped;
    std::vector<Variable> axes, with_widths;
    std::vector<Interval> widths;
    for (const auto& [axis, width] : list(&Decoder::axis_and_width)) {
      axes.push_back(axis);
      if (width > 0) with_widths.push_back(axis), widths.push_back(Interval::point(width));
    }
    Subpaving boxes =
        checked_subpaving(axes.empty() ? Axes::none() : Axes::of(axes, shape), text());
    boxes.add_fringe(ends);
    if (is_box) return box_or_empty(boxes);
    auto set = std::make_shared<SetValue>(std::move(boxes));
    set->label = label;
    if (!widths.empty()) set->too_large_for = Precision(Box{Axes::of(with_widths), widths});
    return set;
  }

  Value read_record() {
    switch (plain<Record>()) {
      case Record::Number: return read_number();
      case Record::Truth: return read_truth();
      case Record::String: return std::string(text());
      case Record::Variable: return Formula(variable());
      case Record::Constant: return Formula(number());
      case Record::Operation: return read_operation();
      case Record::Warning: {
        const Formula power = formula();
        return power.with_warning(pending_warning(std::string(text())));
      }
      case Record::Written: {
        const Formula computed = formula();
        return computed.printed_as(formula());
      }
      case Record::Comparison: {
        const Constraint::Comparison form{static_cast<Relation>(integer()), formula(), formula()};
        require(form.relation >= Relation::Equal && form.relation <= Relation::GreaterEqual);
        return Constraint::compare(form.relation, form.left, form.right);
      }
      case Record::Membership: {
        const Formula element = formula();
        return Constraint::member(element, number());
      }
      case Record::Junction: {
        const auto join = flag() ? Constraint::all : Constraint::any;
        return join(list(&Decoder::constraint));
      }
      case Record::Quorum: {
        const std::size_t count = integer();
        return Constraint::at_least(count, list(&Decoder::constraint));
      }
      case Record::Negation: return Constraint::negation(constraint());
      case Record::Quantified: {
        const Quantifier quantifier = flag() ? Quantifier::ForAll : Quantifier::Exists;
        const Constraint body = constraint();
        return Constraint::quantify(quantifier, list(&Decoder::binder), body);
      }
      case Record::Fringe: {
        const FringePtr first = fringe(), second = fringe();
        fringes_[std::ssize(values_)] =
            std::make_shared<Fringe>(Fringe{list(&Decoder::binder), first, second});
        return {};
      }
      case Record::Set: return read_set();
      case Record::Tuple: {
        const long first_index = integer();
        return std::make_shared<Tuple>(Tuple{list(&Decoder::earlier), first_index});
      }
      case Record::EmptyPaving: return EmptyPaving{};
    }
    return require(false), Value();
  }

  std::string_view rest_;
  std::vector<Value> values_;
  std::map<std::int64_t, FringePtr> fringes_;
};

}  // namespace

Value decode(std::string_view bytes) { return Decoder(bytes).read_all(); }

}  // namespace pav::encoding
