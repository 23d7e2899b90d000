#include "stdlib/contractor/opaque.hpp"

#include "stdlib/contractor/combinators.hpp"

namespace pav {

ContractorPtr opaque_contractor(const Opaque& /*opaque*/) { return sequence({}); }

}  // namespace pav
