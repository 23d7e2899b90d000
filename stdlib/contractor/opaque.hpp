#pragma once

#include "stdlib/contractor/contractor.hpp"
#include "stdlib/formula/normal_form.hpp"

namespace pav {

// Removes only points where a quantified constraint or a region, maybe negated, fails.
ContractorPtr opaque_contractor(const Opaque& opaque);

}  // namespace pav
