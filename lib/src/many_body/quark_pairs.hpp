// What gluons and hadrons do to the rows that have quarks.
#pragma once

#include "many_body/rows.hpp"

namespace decayscan::many_body {

/// Sets `strong_factor` and `flags` of one parent's rows, and returns the rows of the hadrons that take over from them.
template <Real T>
std::vector<OtherChannel> hadronise_rows(const TreeLevel<T>& tree, std::span<Row> rows,
                                         const MeasuredConstants& constants);

}  // namespace decayscan::many_body
