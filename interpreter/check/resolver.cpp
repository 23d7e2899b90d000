#include "interpreter/check/resolver.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "interpreter/check/liveness.hpp"

namespace pav {
namespace {

template <class PatternType>
void collect_names(PatternType& pattern, std::vector<PatternType*>& names) {
  if (pattern.kind == Pattern::Kind::Name) names.push_back(&pattern);
  for (PatternType& item : pattern.items) collect_names(item, names);
}

template <class StatementType>
auto defined_patterns(StatementType& statement) {
  std::vector<std::remove_reference_t<decltype((statement.pattern))>*> names;
  if (statement.kind == Statement::Kind::Bind || statement.kind == Statement::Kind::Define) {
    collect_names(statement.pattern, names);
  }
  for (auto& declaration : statement.declarations) collect_names(declaration.name, names);
  return names;
}

void refuse_repeats(const std::vector<Pattern*>& names) {
  std::set<std::string_view> seen;
  for (const Pattern* name : names) {
    if (!seen.insert(name->name).second) {
      throw ScriptError(name->span, fmt::format("`{}` is given twice here", name->name));
    }
  }
}

// A function, or a top-level statement, while its body is being resolved.
struct NameFrame {
  std::string own_name;                                          // of a function bound by `let`
  std::vector<std::string_view> locals;                          // those in scope, in order
  std::multimap<std::string_view, std::uint32_t> local_indices;  // the innermost of a name is last
  std::map<std::string_view, std::uint32_t> capture_indices;
  std::vector<Address> captures;
  std::uint32_t local_count = 0;

  void keep_locals(std::size_t count) {
    for (; locals.size() > count; locals.pop_back())
      local_indices.erase(std::prev(local_indices.upper_bound(locals.back())));
  }
};

class Resolver {
 public:
  Resolver(const Names& earlier, Names& names, Globals& globals)
      : earlier_(earlier), names_(names), globals_(globals) {}

  void run(std::span<Statement> statements, const Importer& importer) {
    for (Statement& statement : statements) reserve_globals(statement);
    attach_signatures(statements);
    for (Statement& statement : statements) {
      if (statement.kind == Statement::Kind::Import) {
        for (const auto& [name, index] : importer(statement)) names_[name] = index;
      } else if (statement.kind != Statement::Kind::Signature) {
        resolve(statement);
      }
    }
  }

 private:
  void reserve_globals(Statement& statement) {
    const std::vector<Pattern*> patterns = defined_patterns(statement);
    refuse_repeats(patterns);
    const FunctionDefinition* function =
        statement.kind == Statement::Kind::Define ? statement.expr.function.get() : nullptr;
    for (Pattern* pattern : patterns) {
      pattern->address = {Address::Kind::Global,
                          globals_.add({pattern->name, statement.span, function, std::nullopt})};
      (function != nullptr ? later_functions_ : later_values_)
          .emplace(pattern->name, pattern->address.index);
    }
  }

  // Each goes to the next definition of its name, or else to the one before.
  void attach_signatures(std::span<Statement> statements) {
    std::map<std::string_view, std::map<Statement*, std::uint32_t>> definitions;
    for (const Statement& statement : statements) {
      if (statement.kind == Statement::Kind::Signature) definitions[statement.pattern.name];
    }
    for (Statement& statement : statements) {
      for (const Pattern* pattern : defined_patterns(statement)) {
        if (const auto named = definitions.find(pattern->name); named != definitions.end())
          named->second[&statement] = pattern->address.index;
      }
    }
    for (Statement& signature : statements) {
      if (signature.kind != Statement::Kind::Signature) continue;
      const std::string& name = signature.pattern.name;
      const auto& named = definitions[name];
      if (named.empty()) {
        throw ScriptError(signature.pattern.span,
                          fmt::format("`{}` has a signature but no definition", name));
      }
      const auto next = named.upper_bound(&signature);
      const auto [statement, index] = next != named.end() ? *next : *named.rbegin();
      std::optional<Type>& slot = globals_.definitions[index].signature;
      if (slot)
        throw ScriptError(signature.span, fmt::format("`{}` has a signature already", name));
      slot = signature.type;
      if (statement->kind == Statement::Kind::Define) sign(*statement->expr.function, signature);
    }
  }

  static void sign(FunctionDefinition& function, const Statement& signature) {
    const std::size_t wanted = function.parameters.size() - function.angle_parameters;
    std::size_t arrows = 0;
    for (const Type* type = &signature.type; type->kind == Type::Kind::Arrow;
         type = &type->items[1])
      ++arrows;
    if (arrows < wanted) {
      throw ScriptError(
          signature.span,
          fmt::format("`{}` takes {} argument{} besides any in <...>, but its signature has {}",
                      function.name, wanted, wanted == 1 ? "" : "s", arrows));
    }
    function.signature = signature.type;
  }

  void resolve(Statement& statement) {
    const bool is_function = statement.kind == Statement::Kind::Define;
    if (is_function) publish(statement);
    frames_.assign(1, {});
    for (Declaration& declaration : statement.declarations) {
      for (Expr& bound : declaration.index_range) resolve(bound);
    }
    resolve(statement.expr);
    statement.local_count = frames_[0].local_count;
    mark_last_uses(statement.expr, statement.local_count);
    if (!is_function) publish(statement);
  }

  void publish(const Statement& statement) {
    for (const Pattern* pattern : defined_patterns(statement)) {
      names_[pattern->name] = pattern->address.index;
      later_functions_.erase(pattern->name);
      later_values_.erase(pattern->name);
    }
  }

  void resolve(Expr& expr) {
    const std::size_t outer_locals = frames_.back().locals.size();
    std::size_t next = 0;
    if (expr.kind == Expr::Kind::Name) {
      expr.address = find(expr);
    } else if (expr.kind == Expr::Kind::Function) {
      resolve(*expr.function, "");
    } else if (expr.kind == Expr::Kind::Let) {
      for (Pattern& pattern : expr.patterns) {
        Expr& value = expr.operands[next++];
        if (value.kind == Expr::Kind::Function) {
          resolve(*value.function, value.function->name);
        } else {
          resolve(value);
        }
        declare({&pattern, 1});
      }
    } else if (expr.kind == Expr::Kind::Comprehension) {
      for (Pattern& pattern : expr.patterns) {
        resolve(expr.operands[next++]);
        declare({&pattern, 1});
        resolve(expr.operands[next++]);
      }
    }
    for (; next < expr.operands.size(); ++next) resolve(expr.operands[next]);
    frames_.back().keep_locals(outer_locals);
  }

  void resolve(FunctionDefinition& function, const std::string& own_name) {
    frames_.emplace_back().own_name = own_name;
    declare(function.parameters);
    resolve(function.body);
    function.captures = std::move(frames_.back().captures);
    function.local_count = frames_.back().local_count;
    frames_.pop_back();
    mark_last_uses(function.body, function.local_count);
    mark_needs(function);
  }

  void declare(std::span<Pattern> patterns) {
    std::vector<Pattern*> names;
    for (Pattern& pattern : patterns) collect_names(pattern, names);
    refuse_repeats(names);
    NameFrame& frame = frames_.back();
    for (Pattern* name : names) {
      name->address = {Address::Kind::Local, frame.local_count++};
      frame.locals.emplace_back(name->name);
      frame.local_indices.emplace(name->name, name->address.index);
    }
  }

  std::optional<Address> find_in_frame(const std::string& name, std::size_t depth) {
    NameFrame& frame = frames_[depth];
    if (const auto [first, end] = frame.local_indices.equal_range(name); first != end)
      return Address{Address::Kind::Local, std::prev(end)->second};
    if (name == frame.own_name) return Address{Address::Kind::Self, 0};
    if (!frame.capture_indices.contains(name)) {
      const std::optional<Address> outer =
          depth == 0 ? std::nullopt : find_in_frame(name, depth - 1);
      if (!outer) return std::nullopt;
      frame.capture_indices.emplace(name, frame.captures.size());
      frame.captures.push_back(*outer);
    }
    return Address{Address::Kind::Captured, frame.capture_indices.at(name)};
  }

  Address find(const Expr& name) {
    if (const std::optional<Address> local = find_in_frame(name.text, frames_.size() - 1))
      return *local;
    const bool is_in_function = frames_.size() > 1;
    std::vector<const Names*> places{&names_, &earlier_, &later_functions_};
    if (is_in_function) places.push_back(&later_values_);
    // The list of first names is searched only if the order matters.
    const bool is_defined_later =
        later_functions_.contains(name.text) || later_values_.contains(name.text);
    const bool library_wins = is_defined_later && is_first_library_name(name.text);
    places.insert(library_wins ? places.begin() + (is_in_function ? 3 : 2) : places.end(),
                  &globals_.library);
    for (const Names* place : places) {
      if (const auto found = place->find(name.text); found != place->end())
        return {Address::Kind::Global, found->second};
    }
    throw unknown(name, places);
  }

  ScriptError unknown(const Expr& name, const std::vector<const Names*>& places) const {
    if (const auto later = later_values_.find(name.text); later != later_values_.end()) {
      return {name.span, fmt::format("`{}` is used before it is defined, on line {}", name.text,
                                     locate(globals_.definitions[later->second].span).line)};
    }
    std::vector<std::string> candidates = globals_.unread_names;
    for (const NameFrame& frame : frames_) {
      candidates.insert(candidates.end(), frame.locals.begin(), frame.locals.end());
    }
    for (const Names* place : places) {
      for (const auto& entry : *place) candidates.push_back(entry.first);
    }
    ScriptError error(name.span, fmt::format("unknown name `{}`", name.text));
    std::optional<std::string> closest = translation_of(name.text);
    if (!closest) closest = closest_name(name.text, candidates);
    if (closest) error.notes.push_back(fmt::format("did you mean `{}`?", *closest));
    constexpr std::size_t kShortName = 3;
    const bool is_called = name.span.source->text[name.span.end] == '(';
    if (!is_called && (!closest || name.text.size() <= kShortName)) {
      error.notes.push_back(
          fmt::format("if it is a variable, declare it first: `var {}`", name.text));
    }
    return error;
  }

  const Names& earlier_;
  Names& names_;
  Globals& globals_;
  Names later_functions_;
  Names later_values_;
  std::vector<NameFrame> frames_;
};

}  // namespace

void resolve(std::span<Statement> statements, const Names& earlier, Names& names, Globals& globals,
             const Importer& importer) {
  Resolver(earlier, names, globals).run(statements, importer);
}

std::vector<const Pattern*> names_defined_by(const Statement& statement) {
  return defined_patterns(statement);
}

}  // namespace pav
