// Where the treatment of a decay to the gravitino changes.
#pragma once

#include "theory/ramp.hpp"

namespace decayscan::cuts {

/// A W, Z or top beside the gravitino is taken on its shell once the decay is open by this many of its widths.
constexpr Ramp kGravitinoPartnerOnShell{20, 40};

}  // namespace decayscan::cuts
