#pragma once

#include "decayscan/result.hpp"
#include "point/run_options.hpp"
#include "table/selection.hpp"

namespace decayscan {

/// Adds the total widths, the branching ratios, their flags, and each channel's status. The channels are sorted.
void add_totals(const Selection& selection, const RunOptions& options, PointResult& result);

}  // namespace decayscan
