// Loop and phase-space integrals for the rows of a table, in a chosen precision.
#pragma once

#include <ostream>
#include <string>

#include "decayscan/result.hpp"

namespace decayscan {

enum class LoopKind { two_point, three_point, phase_space };

/// Writes a header and one tab-separated row of integrals for each row of the table at `path`. `automatic` precision
/// repeats in quad the rows whose estimated error in double is above `tolerance`.
void write_loop_table(LoopKind kind, const std::string& path, Precision precision, double tolerance, std::ostream& out);

}  // namespace decayscan
