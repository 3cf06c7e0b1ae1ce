// One-loop pole masses and U-factors: section 3 of Goodsell, Liebler and Staub.
#pragma once

#include "point/run_options.hpp"
#include "theory/theory.hpp"

namespace decayscan {

/// By tree-level field: the particle that is mostly that field. The codes in `measured` get no loop correction to
/// their mass. Throws PointFailure for a tachyon, or if a mass does not converge.
template <Real T>
std::vector<External<T>> external_states(const Theory<T>& theory, const RunOptions& options,
                                         const std::set<int>& measured);

/// The spectrum with the external particles in place of the tree-level ones, made orthonormal.
template <Real T>
Spectrum<T> corrected_spectrum(const Theory<T>& theory, const std::vector<Multiplet>& multiplets);

}  // namespace decayscan
