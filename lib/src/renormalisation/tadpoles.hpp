#pragma once

#include "diagrams/self_energy.hpp"
#include "renormalisation/counterterms.hpp"

namespace decayscan {

/// The change of the Lagrangian's bilinear terms when the vevs are held at the minimum of the one-loop potential.
/// That has the finite `counterterms` of a scheme, unless they are null.
template <Real T>
std::vector<Vertex<T>> tadpole_shifts(const Integrals<T>& integrals, const Counterterms<T>* counterterms = nullptr);

}  // namespace decayscan
