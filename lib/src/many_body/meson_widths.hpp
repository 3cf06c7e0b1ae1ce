#pragma once

#include "hadrons/meson_width.hpp"
#include "many_body/tree_level.hpp"

namespace decayscan::many_body {

/// `spectators` is the parent with one daughter, or with two if all three are colourless. The function refers to
/// `tree`.
template <Real T>
MesonWidth meson_width(const TreeLevel<T>& tree, const Final& spectators);

}  // namespace decayscan::many_body
