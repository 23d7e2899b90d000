#include "stdlib/formula/printing.hpp"

#include <array>

#include "stdlib/formula/figure_region.hpp"
#include "stdlib/formula/routine.hpp"
#include "stdlib/interval/decimal.hpp"

namespace pav {
namespace {

constexpr std::size_t kLongest = 2000;

enum Precedence { kOr, kAnd, kNot, kComparison, kSum, kProduct, kSign, kPower, kAtom };

std::string briefly(Interval enclosure) {
  if (enclosure == Interval::pi()) return "pi";
  if (enclosure.is_empty() || enclosure.hi > next_up(enclosure.lo))
    return format_interval(enclosure);
  const std::string lo = format_double(enclosure.lo), hi = format_double(enclosure.hi);
  return lo.size() <= hi.size() ? lo : hi;
}

std::string briefly(const Number& number) {
  if (!number.is_range()) return briefly(Interval{number.lo(), number.hi()});
  return "[" + briefly(number.lower_end()) + ", " + briefly(number.upper_end()) + "]";
}

class Printer {
 public:
  std::string finish() && { return text_.size() > kLongest ? text_ + " ..." : std::move(text_); }

  void print(const Formula& formula, int context = kOr) {
    const Formula& f = formula.written();
    const std::span<const Formula> operands = f.operands();
    switch (f.op()) {
      case Op::Variable: return write(f.variable().name());
      case Op::Constant:
        return group(f.constant().hi() < 0 ? kSign : kAtom, context,
                     [&] { write(briefly(f.constant())); });
      case Op::Neg: return group(kSign, context, [&] { write("-"), print(operands[0], kPower); });
      case Op::Sqr: return group(kPower, context, [&] { print(operands[0], kAtom), write("^2"); });
      case Op::PowInt:
      case Op::Pow:
        return group(kPower, context,
                     [&] { print(operands[0], kAtom), write("^"), print(operands[1], kSign); });
      case Op::Add: return infix(f, " + ", kSum, context);
      case Op::Sub: return infix(f, " - ", kSum, context);
      case Op::Mul: return infix(f, "*", kProduct, context);
      case Op::Div: return infix(f, "/", kProduct, context);
      case Op::Either:
        return group(kOr, context, [&] {
          const Selection selection(f);
          write("if "), print_guard(selection.guard, kOr);
          write(" then "), print(selection.then), write(" else "), print(selection.otherwise);
        });
      default:
        group(kAtom, context, [&] {
          write(f.op() == Op::Call ? f.routine()->name() : name_of(f.op()));
          for (const Formula& operand : operands)
            write(&operand == operands.data() ? "(" : ", "), print(operand);
          write(")");
        });
    }
  }

  void print(const Constraint& c, int context = kOr) {
    static constexpr std::array kRelations{" = ", " != ", " < ", " <= ", " > ", " >= "};
    if (const auto* comparison = c.as<Constraint::Comparison>()) {
      group(kComparison, context, [&] {
        print(comparison->left, kSum), write(kRelations.at(static_cast<int>(comparison->relation)));
        print(comparison->right, kSum);
      });
    } else if (const auto* membership = c.as<Constraint::Membership>()) {
      group(kComparison, context,
            [&] { print(membership->element, kSum), write(" in " + briefly(membership->range)); });
    } else if (const auto* negation = c.as<Constraint::Negation>()) {
      group(kNot, context, [&] { write("not "), print(negation->operand, kAtom); });
    } else if (const auto* junction = c.as<Constraint::Junction>()) {
      print_junction(*junction, context);
    } else if (const auto* quorum = c.as<Constraint::Quorum>()) {
      group(kPower, context, [&] {
        write("at_least<" + std::to_string(quorum->count) + "> ");
        for (const Constraint& part : quorum->parts)
          write(&part == quorum->parts.data() ? "(" : ", "), print(part);
        write(")");
      });
    } else if (const auto* quantified = c.as<Constraint::Quantified>()) {
      group(kPower, context, [&] { print_quantified(*quantified); });
    } else if (const std::optional<Constraint> plain = written_out(c)) {
      print(*plain, context);
    } else if (const auto* landing = c.as<Constraint::Landing>()) {
      group(kComparison, context, [&] {
        for (const Formula& coordinate : landing->point)
          write(&coordinate == landing->point.data() ? "(" : ", "), print(coordinate);
        const FigureRegion* figure = figure_of(*landing);
        write(") in " + (figure != nullptr ? figure->name()
                                           : "a set on " + describe(landing->region->variables())));
      });
    } else {
      write("within a set on " + describe((*c.as<Constraint::InRegion>())->variables()));
    }
  }

 private:
  void write(std::string_view piece) {
    if (text_.size() <= kLongest) text_ += piece;
  }

  template <class Body>
  void group(int own, int context, Body body) {
    if (text_.size() > kLongest) return;
    if (depth_ > kLongest) return write("...");
    ++depth_;
    write(own < context ? "(" : ""), body(), write(own < context ? ")" : "");
    --depth_;
  }

  void infix(const Formula& f, const char* symbol, int own, int context) {
    group(own, context,
          [&] { print(f.operands()[0], own), write(symbol), print(f.operands()[1], own + 1); });
  }

  void print_guard(const Formula& guard, int context) {
    const std::span<const Formula> operands = guard.operands();
    if (guard.op() == Op::Min || guard.op() == Op::Max) {
      const int own = guard.op() == Op::Min ? kAnd : kOr;
      group(own, context, [&] {
        print_guard(operands[0], own), write(own == kAnd ? " and " : " or "),
            print_guard(operands[1], own);
      });
    } else if (guard.op() == Op::Sub) {
      group(kNot, context, [&] { write("not "), print_guard(operands[1], kAtom); });
    } else if (operands.size() == 1) {
      group(kComparison, context, [&] {
        print(operands[0], kSum), write(guard.op() == Op::IsPositive ? " > 0" : " >= 0");
      });
    } else {
      print(guard, context);
    }
  }

  void print_junction(const Constraint::Junction& junction, int context) {
    if (junction.parts.empty()) return write(junction.is_conjunction ? "true" : "false");
    const int own = junction.is_conjunction ? kAnd : kOr;
    group(own, context, [&] {
      for (const Constraint& part : junction.parts) {
        if (&part != junction.parts.data()) write(junction.is_conjunction ? " and " : " or ");
        print(part, own);
      }
    });
  }

  void print_quantified(const Constraint::Quantified& quantified) {
    write(quantified.quantifier == Quantifier::ForAll ? "forall<" : "exists<");
    for (const Binder& binder : quantified.binders) {
      if (&binder != quantified.binders.data()) write(", ");
      write(binder.variable.name() + " in " + briefly(binder.range));
    }
    write("> "), print(quantified.body, kAtom);
  }

  std::string text_;
  std::size_t depth_ = 0;
};

template <class Printable>
std::string printed(const Printable& printable) {
  Printer printer;
  printer.print(printable);
  return std::move(printer).finish();
}

}  // namespace

std::string to_string(const Formula& formula) { return printed(formula); }
std::string to_string(const Constraint& constraint) { return printed(constraint); }

}  // namespace pav
