// What an algorithm needs to wind down after a stop.
#include "interpreter/builtins/builtin.hpp"
#include "interpreter/runtime/context.hpp"
#include "interpreter/runtime/deferred_maps.hpp"
#include "stdlib/base/stop.hpp"

namespace pav {
namespace {

class InTime final : public Function {
 public:
  InTime(Value thorough, Value quick)
      : Function(1), thorough_(std::move(thorough)), quick_(std::move(quick)) {}

  // A map that is given up never delivers, so only those of `thorough_` may be waiting then.
  Value invoke(Arguments arguments) const override {
    run_deferred_maps();
    Value result;
    const bool is_done = finishes_in_time([&] {
      const SiteScope site;
      result = call(thorough_, arguments[0]);
      run_deferred_maps();
    });
    if (is_done) return result;
    if (!context.is_mapping) forget_deferred_maps();
    return call(quick_, std::move(arguments[0]));
  }

 private:
  Value thorough_;
  Value quick_;
};

}  // namespace

void add_stopping(Builtins& builtins) {
  builtins.function("stopping", "ANY -> BOOL", 1, [](Arguments) { return stop_requested(); });
  builtins.function("in_time", "(ANY, ANY) -> ANY -> ANY", 1, [](Arguments a) -> Value {
    const std::vector<Value>& pair = as_tuple(a[0], 2);
    as_function(pair[1]);
    // A native operator winds down by itself. What is no function is refused where it is used.
    if (!pair[0].is<FunctionPtr>() || as_function(pair[0])->as_operator()) return pair[0];
    return std::make_shared<InTime>(pair[0], pair[1]);
  });
}

}  // namespace pav
