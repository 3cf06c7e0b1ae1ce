// Sums of diagrams.
#pragma once

#include "diagrams/amplitude.hpp"
#include "diagrams/integrals.hpp"

namespace decayscan {

template <Real T>
using Loader = std::function<void(const Diagram<T>&, IntegralParts<T>&)>;

/// 16 pi^2 times the sum of the diagrams, which have the same target. `legs` are the external masses, and `load`
/// supplies a diagram's integrals. It is not called for diagrams whose couplings cancel, and must not call this
/// function. With `keep_cancelled` such diagrams count, with their errors.
template <Real T>
LoopAmplitude<T> sum_diagrams(const Theory<T>& theory, const std::array<Mass<T>, 3>& legs,
                              std::span<const Diagram<T>> diagrams, const Loader<T>& load, bool keep_cancelled = false);

/// M^V of the paper's section 2.4: triangles and bubbles at tree-level masses. A relative error of `enough` in a
/// triangle may take the place of kAccuracy.
template <Real T>
LoopAmplitude<T> vertex_correction(const Integrals<T>& integrals, const Legs& legs,
                                   std::span<const Diagram<T>> diagrams, double enough = 0);

template <Real T>
LoopAmplitude<T> vertex_correction(const Integrals<T>& integrals, const Legs& legs, const Plan<T>& plan) {
  return vertex_correction<T>(integrals, legs, plan.diagrams, 0);
}

}  // namespace decayscan
