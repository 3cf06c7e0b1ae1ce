// The phase-space integrals of a decay 0 -> 1 2 + photon, in the conventions of Denner (arXiv:0709.1075).
//
// With x0 = -2 p0.k, x1 = 2 p1.k and x2 = 2 p2.k, I_{ij}^{lm} is the integral of xl xm / (xi xj) over the three-body
// phase space d^3p1/(2 E1) d^3p2/(2 E2) d^3k/(2 k0) delta^4(p0 - p1 - p2 - k) / pi^2.
#pragma once

#include <string_view>

#include "decayscan/kernels/process.hpp"

namespace decayscan {

/// Lower indices follow `_` and upper ones `^`. The last six depend on the photon's mass.
inline constexpr std::array<std::string_view, 19> phase_space_names{
    "I",       "I_0",     "I_1",     "I_2",  "I_0^1", "I_0^2", "I_1^0", "I_1^2", "I_2^0", "I_2^1",
    "I_11^00", "I_22^01", "I_22^11", "I_00", "I_11",  "I_22",  "I_01",  "I_02",  "I_12"};

template <Real T>
using PhaseSpaceIntegrals = std::array<Estimate<T>, phase_space_names.size()>;

/// The integrals in the order of `phase_space_names`, for masses taken as exact. Only the logarithm of the photon's
/// mass `lambda` (not squared) is kept. A value is NaN where a massless daughter makes it diverge, and all are NaN
/// unless the channel is open.
template <Real T>
PhaseSpaceIntegrals<T> phase_space_integrals(const Masses<T>& mass, T lambda);

}  // namespace decayscan
