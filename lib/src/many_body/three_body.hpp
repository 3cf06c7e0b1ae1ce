#pragma once

#include "many_body/remainder.hpp"
#include "many_body/tree_level.hpp"

namespace decayscan::many_body {

/// Refines until the error is below `tolerance`, or rounding is what remains. Empty if the amplitude vanishes.
template <Real T>
std::optional<Remainder> three_body_width(const TreeLevel<T>& tree, const Final& state, double tolerance);

}  // namespace decayscan::many_body
