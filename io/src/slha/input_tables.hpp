#pragma once

#include "computed_decays.hpp"
#include "concerns.hpp"

namespace decayscan {

inline constexpr const char* kFromInput = "from the input";

/// The DECAY tables of the document in our numbering, with the ratios as it has them.
DecayTables read_input_tables(const TableRequest& request, const ComputedDecays& ours, Concerns& concerns);

}  // namespace decayscan
