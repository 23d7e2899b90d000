// The native functions of the library that have a form for operands that vary.
#include <fmt/core.h>

#include "interpreter/runtime/blocks/specialiser.hpp"
#include "interpreter/runtime/matrices.hpp"

namespace pav::blocks {
namespace {

// As `sum` and `all` take their argument.
std::vector<Operand> terms_of(const Operand& operand) {
  return operand.is_tuple() ? operand.items() : std::vector{operand};
}

std::optional<Op> unary_named(std::string_view name) {
  for (auto op = static_cast<int>(Op::Sqr); op <= static_cast<int>(Op::Ceil); ++op) {
    if (name == name_of(Op(op))) return Op(op);
  }
  return name == "ln" ? std::optional(Op::Log) : std::nullopt;
}

class BuiltinCall {
 public:
  BuiltinCall(Specialiser& specialiser, const FunctionPtr& function,
              const std::vector<Operand>& arguments)
      : specialiser_(specialiser),
        builder_(specialiser.builder),
        function_(function),
        name_(function->name()),
        first_(arguments.front()),
        last_(arguments.back()) {}

  std::optional<Operand> on_numbers() {
    if (const std::optional<Op> op = unary_named(name_)) return builder_.arithmetic(*op, first_);
    if (name_ == "atan2" && first_.items().size() == 2)
      return builder_.arithmetic(Op::Atan2, first_.items()[0], first_.items()[1]);
    if (name_ == "lo") return builder_.measure(Measure::Lower, first_);
    if (name_ == "hi") return builder_.measure(Measure::Upper, first_);
    if (name_ == "mid") return builder_.measure(Measure::Middle, first_);
    if (name_ == "width" && first_.is_number()) return builder_.measure(Measure::Width, first_);
    if (name_ == "min" || name_ == "max")
      return folded(first_.flattened(), name_ == "min" ? Op::Min : Op::Max);
    if (name_ == "sum" || name_ == "prod")
      return folded(terms_of(first_), name_ == "sum" ? Op::Add : Op::Mul);
    return std::nullopt;
  }

  std::optional<Operand> on_truths() {
    if (name_ == "proved" || name_ == "possibly") {
      const Truths truths = Builder::as_truths(first_);
      const Flags lanes = name_ == "proved" ? truths.is_certain : truths.is_possible;
      return Truths{lanes, lanes, lanes};
    }
    if (name_ == "at_least" && first_.is<Value>()) return quorum(as_integer(*first_.get<Value>()));
    if (name_ != "all" && name_ != "any") return std::nullopt;
    Truths result = Builder::as_truths(Value(name_ == "all"));
    for (const Operand& part : terms_of(first_))
      result = builder_.junction(name_ == "all", result, Builder::as_truths(part));
    return result;
  }

  std::optional<Operand> on_tuples() {
    if (name_ == "id") return first_;
    if (name_ == "length") return count_value(first_.items().size());
    if (name_ == "flatten") return Operand::tuple(first_.flattened());
    if (name_ != "fold" || first_.items().size() != 2) return std::nullopt;
    const Operand step = first_.items()[0];
    Operand so_far = first_.items()[1];
    for (const Operand& item : last_.items())
      so_far = specialiser_.apply(step, {Operand::tuple({so_far, item})});
    return so_far;
  }

  std::optional<Operand> on_matrices() {
    const Matrices matrices(ScalarOperands{&builder_});
    if (name_ == "dot" && first_.items().size() == 2)
      return matrices.dot(first_.items()[0], first_.items()[1]);
    if (name_ == "norm") return matrices.norm(first_);
    if (name_ == "transpose" || name_ == "zip") return matrices.transpose(first_);
    if (name_ == "det") return matrices.determinant(first_);
    if (name_ != "posdef") return std::nullopt;
    Truths result = Builder::as_truths(Value(true));
    for (const Operand& minor : matrices.minors_of_symmetric_part(first_)) {
      const Operand test =
          specialiser_.apply_operator(Operator::Greater, minor, Value(Number(0.0)));
      result = builder_.junction(true, result, Builder::as_truths(test));
    }
    return result;
  }

  std::optional<Operand> on_sets() {
    if (name_ == "box") return box();
    if (const Overlap* overlap = first_.get<Overlap>(); name_ == "hull" && overlap && overlap->hull)
      return Sets{{*overlap->hull}};
    if (name_ == "subset" && first_.items().size() == 2 && first_.items()[0].is_set() &&
        first_.items()[1].is_set())
      return builder_.compare(Operator::In, first_.items()[0], first_.items()[1]);
    if (name_ == "hull") return builder_.hull(builder_.as_sets(first_));
    if (name_ == "map" || name_ == "map*") return mapped();
    if (name_ == "count") return count();
    if (name_ != "axes" && name_ != "width") return std::nullopt;
    const Piece piece = builder_.as_piece(first_);
    builder_.leave(builder_.program.without(kAllLanes, piece.present), "the box is empty");
    std::vector<Operand> items;
    for (const Variable axis : piece.axes->variables()) {
      items.push_back(name_ == "axes"
                          ? Operand(Value(Formula(axis)))
                          : builder_.measure(Measure::Width, builder_.side(first_, axis)));
    }
    return name_ == "axes" ? Operand::tuple(std::move(items)) : folded(items, Op::Max);
  }

 private:
  // From the left, as the evaluator does, so that the roundings are the same.
  Operand folded(const std::vector<Operand>& terms, Op op) {
    Operand result = terms.front();
    for (const Operand& term : std::span(terms).subspan(1)) {
      result = result.is<Value>() && term.is<Value>()
                   ? Operand(call_uniform(Operand::tuple({result, term})))
                   : builder_.arithmetic(op, result, term);
    }
    return builder_.as_reals(result);
  }

  // `reached[k]` is whether k of the parts so far hold.
  Operand quorum(long count) {
    constexpr long kMostJunctions = 4096;
    const std::vector<Operand> parts = terms_of(last_);
    count = std::clamp(count, 0L, std::ssize(parts) + 1);
    if (count * std::ssize(parts) > kMostJunctions)
      throw Unsupported{"it is too long to write out"};
    std::vector<Truths> reached(count + 1, Builder::as_truths(Value(false)));
    reached[0] = Builder::as_truths(Value(true));
    for (const Operand& part : parts) {
      const Truths holds = Builder::as_truths(part);
      for (long k = count; k > 0; --k)
        reached[k] =
            builder_.junction(false, reached[k], builder_.junction(true, reached[k - 1], holds));
    }
    return reached.back();
  }

  Value call_uniform(const Operand& argument) const {
    return evaluate_uniform([&] { return call(function_, *argument.get<Value>()); });
  }

  // The sides that are the same for all boxes become boxes of their own.
  Operand box() {
    std::vector<Operand> sides = first_.flattened();
    for (Operand& side : sides) {
      if (side.is<Value>()) side = call_uniform(side);
    }
    return builder_.box(Operand::tuple(std::move(sides)));
  }

  Operand count() {
    Program& program = builder_.program;
    Values total = program.constant({});
    for (const Piece& piece : builder_.as_sets(first_).pieces) {
      total = program.select(piece.present, program.arithmetic(Op::Shift, total, total, {1, 1}),
                             kAllLanes, total);
    }
    return Reals{total, kNoLanes, kAllLanes, std::pair(total, total)};
  }

  Operand mapped() {
    Specialiser::note_map();
    Operand result = Value();
    for (Piece piece : builder_.as_sets(last_).pieces) {
      const Flags present = std::exchange(piece.present, kAllLanes);
      const std::optional<Operand> image = specialiser_.branch(present, [&] {
        Sets sets = builder_.as_sets(specialiser_.apply(first_, {Sets{{piece}}}));
        if (name_ == "map" && sets.pieces.size() > 1) throw Unsupported{"it may end in an error"};
        return sets;
      });
      if (!image) continue;
      const Operand kept = builder_.select(present, *image, kNoLanes, Value());
      result = builder_.set_operation(Operator::Union, result, kept);
    }
    return result;
  }

  Specialiser& specialiser_;
  Builder& builder_;
  const FunctionPtr& function_;
  std::string_view name_;
  const Operand& first_;
  const Operand& last_;
};

}  // namespace

Operand apply_builtin(Specialiser& specialiser, const FunctionPtr& function,
                      const std::vector<Operand>& arguments) {
  BuiltinCall call(specialiser, function, arguments);
  for (const auto topic :
       {&BuiltinCall::on_numbers, &BuiltinCall::on_truths, &BuiltinCall::on_tuples,
        &BuiltinCall::on_matrices, &BuiltinCall::on_sets}) {
    if (std::optional<Operand> result = (call.*topic)()) return *std::move(result);
  }
  if (function->name().empty()) throw Unsupported{"this operator cannot be followed box by box"};
  throw Unsupported{fmt::format("`{}` has no form for a block of boxes", function->name())};
}

}  // namespace pav::blocks
