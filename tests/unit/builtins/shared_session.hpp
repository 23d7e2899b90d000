#pragma once

#include "interpreter/builtins/session.hpp"
#include "interpreter/runtime/parallel.hpp"

namespace pav {

// A process has one session, so the tests of this folder share it.
inline Session& shared_session() {
  set_thread_count(3);
  const auto ignore = [](std::string_view) {};
  static Session session({0, true, ignore, ignore});
  return session;
}

inline Program load_text(const std::string& text) {
  return shared_session().load(keep_source({"test", text}));
}

// The value of the last expression.
inline Value run_text(const std::string& text) {
  Value last;
  shared_session().run(load_text(text), [&](const Value& value) { last = value; });
  return last;
}

}  // namespace pav
