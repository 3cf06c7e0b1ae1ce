// Where the paper's treatments of mixing change a width by more than terms of two-loop order.
#pragma once

#include "two_body/width.hpp"

namespace decayscan {

/// Whether other fields that the U-factors make a good part of the particles have a tree-level vertex. A smaller
/// admixture is no more than the mixing that a loop-induced amplitude holds.
template <Real T>
bool borrows_coupling(const Theory<T>& theory, const Legs& legs);

/// The part of the one-loop amplitude that comes only from how the mixing is treated.
template <Real T>
LoopAmplitude<T> mixing_artefacts(const Transition<T>& transition);

}  // namespace decayscan
