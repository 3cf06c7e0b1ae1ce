#pragma once

#include "many_body/remainder.hpp"
#include "many_body/tree_level.hpp"

namespace decayscan::many_body {

/// Refines until the error is below `tolerance`, or rounding is what remains. A width below `least_width` needs
/// only the absolute error of that. Empty if the amplitude vanishes.
template <Real T>
std::optional<Remainder> three_body_width(const TreeLevel<T>& tree, const Final& state, double tolerance,
                                          double least_width = 0);

}  // namespace decayscan::many_body
