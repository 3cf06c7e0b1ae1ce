// Which rows of the input's table for a parent are written beside ours.
#pragma once

#include "computed_decays.hpp"
#include "concerns.hpp"

namespace decayscan {

/// Partial widths in GeV.
using KeptRows = std::map<FinalState, double>;

inline constexpr const char* kClosedRows = "rows of the input that are closed at these masses are left out";

/// Beside a complete table: the open rows that none of ours counts, each with its whole width.
KeptRows rows_beside_complete_table(int parent, const DecayTable& given, const ComputedDecays& ours,
                                    const std::vector<ParticleInfo>& particles, Concerns& concerns);

/// With `many_body` 0: what our two-body channels leave of the rows that are not of their kind.
KeptRows rows_beside_two_bodies(int parent, const DecayTables& given, const ComputedDecays& ours, Concerns& concerns);

}  // namespace decayscan
