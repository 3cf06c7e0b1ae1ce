#pragma once

#include "diagrams/self_energy.hpp"
#include "point/scheme.hpp"
#include "renormalisation/counterterms.hpp"

namespace decayscan {

/// 16 pi^2 times the counter-terms of a scheme, for the LoopPart of `integrals`.
/// Throws PointFailure unless they are finite and linear in the self-energies.
template <Real T>
typename Counterterms<T>::Shifts scheme_counterterms(const Scheme& scheme, const Integrals<T>& integrals);

}  // namespace decayscan
