// From remainders to widths that are smooth and never negative.
//
// The total is the two-body widths plus all remainders. Within two widths of its threshold, a two-body row hands over
// to the three-body rows, whose remainders have the opposite kink. A negative remainder goes to the rows of its chains.
#pragma once

#include "many_body/rows.hpp"

namespace decayscan::many_body {

/// Sets `width` of the rows, and lowers that of the parent's two-body rows.
template <Real T>
void join_with_chains(const TreeLevel<T>& tree, std::span<Row> rows, std::span<Channel> two_body);

}  // namespace decayscan::many_body
