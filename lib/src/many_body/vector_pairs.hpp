// S -> V V with both vectors off shell:
//
//   Gamma = integral ds1 ds2 rho(s1) rho(s2) Gamma(S -> V(s1) V(s2)).
//
// The four-body rows get what the rows with two and three bodies lack of that. As in HDECAY, the sum has massless
// fermions, and like ones do not interfere.
#pragma once

#include "many_body/search.hpp"

namespace decayscan::many_body {

/// Returns the four-body rows. A negative remainder lowers the widths of the others. Of `constants`, it takes the
/// measured widths and the strong coupling, where they are given. A pair below `relevant_width` is omitted.
template <Real T>
std::vector<OtherChannel> off_shell_vector_pairs(const TreeLevel<T>& tree, int parent,
                                                 const MeasuredConstants& constants, double relevant_width,
                                                 Found& found, std::span<Channel> two_body);

}  // namespace decayscan::many_body
