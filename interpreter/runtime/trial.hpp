// Evaluating what an undecided condition may be guarding: the other branch of an `if`, or the right
// side of `and`. Such code may fail, have effects or never end, so it runs on trial.
#pragma once

#include "interpreter/runtime/context.hpp"
#include "interpreter/runtime/value.hpp"

namespace pav {

class Trial {
 public:
  // Nothing if `work` fails, or is given up. A trial inside another draws on the same calls.
  template <class Work>
  static std::optional<Value> run(Truth condition, Work work) {
    // A test on a set may be undecided for each of a million boxes.
    const Trial trial(condition.is_measured ? 256 : 50'000);
    try {
      return work();
    } catch (const ScriptError&) {
      return std::nullopt;
    } catch (const GivenUp&) {
      return std::nullopt;
    }
  }

  // Before an effect or a map.
  static void give_up_if_running() {
    if (context.trial_calls_left) throw GivenUp{};
  }

  static void count_call() {
    if (!context.trial_calls_left) return;
    if (*context.trial_calls_left == 0) throw GivenUp{};
    --*context.trial_calls_left;
  }

  ~Trial() {
    if (is_outermost_) context.trial_calls_left.reset();
  }
  Trial(const Trial&) = delete;
  Trial& operator=(const Trial&) = delete;

 private:
  struct GivenUp {};

  explicit Trial(std::size_t calls) : is_outermost_(!context.trial_calls_left) {
    if (is_outermost_) context.trial_calls_left = calls;
  }

  bool is_outermost_;
};

}  // namespace pav
