// Runs what is given to the REPL, and keeps its definitions.
#pragma once

#include <deque>
#include <set>

#include "interpreter/cli/repl/entry.hpp"
#include "interpreter/cli/supervise.hpp"

namespace pav::repl {

class Workspace {
 public:
  Workspace(const Options& options, bool is_terminal);

  // Takes the first entry, and any later ones that it cannot do without, and runs them.
  void run_next(std::deque<Entry>& entries);

  void run_file(const std::string& path);

  // Evaluates an expression and gives its value to `use`, on the interpreter's thread.
  void evaluate(const Entry& expression, const std::function<void(const Value&)>& use);

  // Reports an error that belongs to no statement.
  void fail(const std::string& message);

  const Session& session() const { return session_; }

  // The position among the globals of what a name means now.
  std::optional<std::uint32_t> find(std::string_view name) const;

  // 1 after any error, else 3 after any stop.
  int status() const { return status_; }

  // Whether something was aborted since the last call.
  bool take_abort();

  bool shows_time = false;
  std::string latest_file;
  std::optional<Value> latest_value;  // of an expression or a binding

 private:
  // Returns whether `body` ran to its end.
  bool attempt(const Options& options, const std::function<void()>& body);

  const Source* source_of(const std::deque<Entry>& entries, std::size_t count);
  Program load(const Source* source, const std::vector<std::string>& hidden);
  Program load_group(std::deque<Entry>& entries, std::size_t& count);
  void run_and_echo(const Program& program, bool may_be_amended);
  void echo(const Statement& statement);
  void release_hidden_values();
  void name_latest_value(const std::deque<Entry>& entries);

  const Options options_;
  const std::string source_name_;
  Session& session_;
  int status_ = kDone;
  bool was_aborted_ = false;
  std::map<const Source*, std::size_t> first_lines_;
  Names names_before_latest_;
  // By name, the bound values that no function refers to.
  std::map<std::string, std::vector<std::uint32_t>> releasable_;
  std::size_t definitions_seen_ = 0;  // by `release_hidden_values`
  std::set<std::uint32_t> used_by_functions_;
  std::set<std::uint32_t>
      latest_value_globals_;  // those that `ans` has meant, but not by a binding
};

// "value :: TYPE", after "name = " unless the name is empty.
std::string describe_value(const std::string& name, const Value& value);

}  // namespace pav::repl
