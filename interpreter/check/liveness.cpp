#include "interpreter/check/liveness.hpp"

#include <algorithm>

namespace pav {
namespace {

bool is_local(Address address) { return address.kind == Address::Kind::Local; }

// The locals that something later reads.
struct Live {
  std::vector<bool> has;
  std::vector<std::uint32_t> in_order;

  void add(std::uint32_t local) {
    if (!has[local]) in_order.push_back(local);
    has[local] = true;
  }

  // Removes and returns all but the first `count` that were added.
  std::vector<std::uint32_t> cut_to(std::size_t count) {
    std::vector<std::uint32_t> cut(in_order.begin() + count, in_order.end());
    for (const std::uint32_t local : cut) has[local] = false;
    in_order.resize(count);
    return cut;
  }
};

// Walks against the order of evaluation.
void mark(Expr& expr, Live& live, bool is_repeated) {
  if (expr.kind == Expr::Kind::Name && is_local(expr.address)) {
    expr.is_last_use = !is_repeated && !live.has[expr.address.index];
    live.add(expr.address.index);
  } else if (expr.kind == Expr::Kind::Function) {
    for (const Address capture : expr.function->captures) {
      if (is_local(capture)) live.add(capture.index);
    }
  } else if (expr.kind == Expr::Kind::If) {
    const std::size_t live_after = live.in_order.size();
    mark(expr.operands[2], live, is_repeated);
    const std::vector<std::uint32_t> read_in_else = live.cut_to(live_after);
    mark(expr.operands[1], live, is_repeated);
    for (const std::uint32_t local : read_in_else) live.add(local);
    mark(expr.operands[0], live, is_repeated);
  } else {
    for (std::size_t i = expr.operands.size(); i-- > 0;) {
      mark(expr.operands[i], live,
           is_repeated || (expr.kind == Expr::Kind::Comprehension && i > 0));
    }
  }
}

class NeedFinder {
 public:
  explicit NeedFinder(std::size_t local_count) : needs_(local_count) {}

  void result(const Expr& expr) {
    const bool is_branching = expr.kind == Expr::Kind::If, is_let = expr.kind == Expr::Kind::Let;
    if (!is_branching && !is_let && expr.kind != Expr::Kind::Tuple) return use(expr, kAllParts);
    for (std::size_t i = 0; i < expr.operands.size(); ++i) {
      if ((is_branching && i > 0) || (is_let && i + 1 == expr.operands.size())) {
        result(expr.operands[i]);
      } else {
        use(expr.operands[i], expr.kind == Expr::Kind::Tuple ? part_bit(i) : kAllParts);
      }
    }
  }

  void write(Pattern& pattern) const {
    if (pattern.kind == Pattern::Kind::Name) pattern.needed_for = needs_[pattern.address.index];
    for (Pattern& item : pattern.items) write(item);
  }

  void write(Expr& expr) const {
    for (Pattern& pattern : expr.patterns) write(pattern);
    for (Expr& operand : expr.operands) write(operand);
  }

 private:
  void use(const Expr& expr, PartMask parts) {
    if (expr.kind == Expr::Kind::Name && is_local(expr.address))
      needs_[expr.address.index] |= parts;
    if (expr.kind == Expr::Kind::Function) {
      for (const Address capture : expr.function->captures) {
        if (is_local(capture)) needs_[capture.index] = kAllParts;
      }
    }
    const bool is_union = expr.kind == Expr::Kind::Binary &&
                          std::ranges::all_of(expr.operators, [](const OperatorAt& at) {
                            return at.op == Operator::Union;
                          });
    for (const Expr& operand : expr.operands) use(operand, is_union ? parts : kAllParts);
  }

  std::vector<PartMask> needs_;
};

}  // namespace

void mark_last_uses(Expr& body, std::size_t local_count) {
  Live live{std::vector<bool>(local_count), {}};
  mark(body, live, false);
}

void mark_needs(FunctionDefinition& function) {
  NeedFinder finder(function.local_count);
  finder.result(function.body);
  for (Pattern& parameter : function.parameters) finder.write(parameter);
  finder.write(function.body);
}

}  // namespace pav
