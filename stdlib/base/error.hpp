#pragma once

#include <stdexcept>

namespace pav {

// A fault in a script or its data. The interpreter adds the place in the script.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace pav
