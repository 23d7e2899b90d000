#include "interpreter/cli/model_command.hpp"

#include "interpreter/models/model.hpp"

namespace pav {

int run_model(Session& /*session*/, const Source* source, const ModelOptions& options) {
  if (!options.check_only) throw Error("running a model is not yet supported");
  read_model(source);
  return 0;
}

}  // namespace pav
