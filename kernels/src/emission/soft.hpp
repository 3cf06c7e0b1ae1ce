// The integrals that diverge for soft photons, in the variables and units of dalitz.hpp.
//
// A photon mass lambda starts the range of y at lambda width / sqrt(Q), so that the integral of dy / y is
// L = ln[Q^(3/2) / (t u lambda width)].
#pragma once

#include "emission/dalitz.hpp"

namespace decayscan::emission {

/// The integral of L over t.
template <Real T>
Estimate<T> soft_integral(const Dalitz<T>& dalitz, const T& lambda);

/// The integral of L / t (side 0) or of L / u (side 1). That side's daughter needs a mass.
template <Real T>
Estimate<T> soft_single_pole(const Dalitz<T>& dalitz, std::size_t side, const T& lambda);

/// The integral of L / t^2 or of L / u^2.
template <Real T>
Estimate<T> soft_double_pole(const Dalitz<T>& dalitz, std::size_t side, const T& lambda);

/// The integral of Q L / (t u)^2, Q L / u^2 or Q L / t^2: the eikonal factor when particle 0, 1 or 2 is `neutral`.
template <Real T>
Estimate<T> soft_dipole(const Dalitz<T>& dalitz, std::size_t neutral, const T& lambda);

}  // namespace decayscan::emission
