#pragma once

#include "decayscan/result.hpp"
#include "table/selection.hpp"

namespace decayscan {

/// Adds the total widths and the branching ratios.
void add_totals(const Selection& selection, PointResult& result);

}  // namespace decayscan
