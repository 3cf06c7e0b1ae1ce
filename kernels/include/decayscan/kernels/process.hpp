// The generic two-body decays and the Lorentz structures of their amplitudes.
//
// An amplitude is a sum of form factors F0, F1, ... times these structures. All momenta P0, P1, P2 are incoming, and
// the legs are numbered as their letters stand in the first column:
//
//   FFS   ubar(-P0) [F0 PL + F1 PR] u(P1)
//   FFV   ubar(-P0) [eslash (F0 PL + F1 PR) + e.P1 (F2 PL + F3 PR)] u(P1)
//   SSS   F0
//   SSV   F0 e.(P0 - P1)
//   SVV   F0 e1.e2 + F1 (e1.P2) (e2.P1) + F2 i epsilon(e1, e2, P1, P2)
//
// The parent is leg 0, except in S -> FF, where it is leg 2 of FFS. A tree-level vertex has at most F0 and F1 of FFS
// and FFV, and F0 of the others.
#pragma once

#include <array>

#include "decayscan/kernels/real.hpp"

namespace decayscan {

enum class Process { f_fs, f_fv, s_ff, s_ss, s_sv, s_vv };

/// The parent's mass, then the daughters' in the order of the process's name.
template <Real T>
using Masses = std::array<T, 3>;

template <Real T>
using FormFactors = std::array<Complex<T>, 4>;

}  // namespace decayscan
