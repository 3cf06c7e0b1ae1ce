// From the terms of a width to the rows of the table.
#pragma once

#include "two_body/width.hpp"

namespace decayscan {

/// The row of a decay, and that of its mirror. Both have the codes of the decay.
using MirrorRows = std::array<Channel, 2>;

/// With the flags of their physics; the caller judges the error. Empty if the amplitude vanishes.
template <Real T>
std::optional<MirrorRows> rows_of(const Transition<T>& transition);

}  // namespace decayscan
