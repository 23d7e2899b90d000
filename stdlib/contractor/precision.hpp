#pragma once

#include "stdlib/contractor/contractor.hpp"

namespace pav {

// `P<eps>`: removes a box none of whose sides is both `eps` wide and possible to split, and every
// box once a stop is requested. A parallelepiped is measured by its hull.
ContractorPtr precision_contractor(double eps);

// For each box, the width of the widest side that can be split (in `hi`) and its position (in
// `neg_lo`), or 0 and -1.
Column find_widest_sides(Scratch& scratch, const Block& boxes);

}  // namespace pav
