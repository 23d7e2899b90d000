// The values of a function while it is being specialised: the same for all boxes, or not.
#pragma once

#include "interpreter/runtime/blocks/program.hpp"
#include "interpreter/runtime/function.hpp"

namespace pav::blocks {

// Thrown where the boxes must be called one by one. It says why, for `--stats`.
struct Unsupported {
  std::string reason;
  const Span* site = nullptr;
};

// A number for each lane, which is defined and not infinite.
struct Reals {
  Values values;
  Flags is_measured;
  Flags may_be_one_real;
  std::optional<std::pair<Values, Values>> ends = std::nullopt;  // their enclosures, if known
};

// The fields of a `Truth`. Any that is undecided is measured.
struct Truths {
  Flags is_certain;
  Flags is_possible;
  Flags fallback;
};

// A list of boxes for each lane.
struct Sets {
  std::vector<Piece> pieces;
};

// An intersection with a subpaving, or a difference, whose boxes are not known.
struct Overlap {
  Flags is_occupied;
  std::optional<Piece> hull;
};

// `x in e` or `x = e`, on its way to `box`.
struct Side {
  Variable variable;
  Reals range;
};

struct Items;
struct Lambda;

class Operand {
 public:
  Operand(Value value = {}) : form_(std::move(value)) {}
  Operand(const Reals& reals) : form_(reals) {}
  Operand(Truths truths) : form_(truths) {}
  Operand(const Side& side) : form_(side) {}
  Operand(Overlap overlap) : form_(std::move(overlap)) {}
  Operand(Sets sets) : form_(std::make_shared<const Sets>(std::move(sets))) {}
  Operand(Lambda lambda);

  // It is a `Value` if all its items are.
  static Operand tuple(std::vector<Operand> items);

  // Null unless it is held in that form. A `Value` is the same for all boxes.
  template <class Form>
  const Form* get() const {
    if constexpr (std::is_same_v<Form, Sets> || std::is_same_v<Form, Items> ||
                  std::is_same_v<Form, Lambda>) {
      const auto* shared = std::get_if<std::shared_ptr<const Form>>(&form_);
      return shared != nullptr ? shared->get() : nullptr;
    } else {
      return std::get_if<Form>(&form_);
    }
  }
  template <class Form>
  bool is() const {
    return get<Form>() != nullptr;
  }

  // The type, whether or not it varies.
  bool is_number() const { return is<Reals>() || (is<Value>() && get<Value>()->is<Number>()); }
  bool is_truth() const { return is<Truths>() || (is<Value>() && pav::is_truth(*get<Value>())); }
  bool is_set() const { return is<Sets>() || (is<Value>() && pav::is_set(*get<Value>())); }
  bool is_tuple() const { return is<Items>() || (is<Value>() && get<Value>()->is<TuplePtr>()); }
  bool is_nothing() const { return is<Value>() && pav::is_nothing(*get<Value>()); }

  // The first throws `Unsupported` unless it is a tuple; the second takes anything.
  std::vector<Operand> items() const;
  std::vector<Operand> flattened() const;

 private:
  std::variant<Value, Reals, Truths, Side, Overlap, std::shared_ptr<const Sets>,
               std::shared_ptr<const Items>, std::shared_ptr<const Lambda>>
      form_;
};

struct Items {
  std::vector<Operand> items;
};

// A function whose captures or first arguments vary: a definition, or else a native function.
struct Lambda {
  const FunctionDefinition* definition = nullptr;
  std::vector<Operand> captures;
  FunctionPtr native;
  std::vector<Operand> given;
};

// Nothing if one of them varies.
std::optional<std::vector<Value>> uniform_values(std::span<const Operand> operands);

// Whether it is sure to pass the check of a signature.
bool surely_has_type(const Operand& operand, const Type& type);

}  // namespace pav::blocks
