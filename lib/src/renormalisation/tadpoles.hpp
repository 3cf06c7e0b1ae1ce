#pragma once

#include "diagrams/self_energy.hpp"

namespace decayscan {

/// The change of the Lagrangian's bilinear terms when the vevs are held at the minimum of the one-loop potential.
template <Real T>
std::vector<Vertex<T>> tadpole_shifts(const Integrals<T>& integrals);

}  // namespace decayscan
