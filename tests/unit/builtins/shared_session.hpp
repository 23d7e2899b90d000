#pragma once

#include <optional>

#include "interpreter/runtime/parallel.hpp"
#include "interpreter/session/session.hpp"

namespace pav {

// While it has a value, it stands in for the shared session.
inline std::optional<Session> session_of_trials;

// The tests of this folder share one, which reads the library once.
inline Session& shared_session() {
  set_thread_count(3);
  static Session session({0, true});
  return session_of_trials ? *session_of_trials : session;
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
