#pragma once

#include "stdlib/contractor/contractor.hpp"

namespace pav {

// `P<eps>`: removes a box none of whose sides is both `eps` wide and possible to split, and every
// box once a stop is requested. A parallelepiped is measured by its hull.
ContractorPtr precision_contractor(const Precision& eps);

}  // namespace pav
