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
//   VVV   F0 (A0 + A1 + A2) + F1 A1 + F2 A2 + F3 W + i epsilon(e0, e1, e2, F4 P0 + F5 P1)
//
// With a0 = e0.(P1 - P2), A0 = a0 e1.e2, and so on cyclically. W = a0 a1 a2 + 2 (M0^2 A0 + M1^2 A1 + M2^2 A2) is the
// trace of the three field strengths. No other structure of three vectors arises at one loop.
//
// The daughters stand in their order, around the parent's leg of parent_leg(). A tree-level vertex has at most F0 and
// F1 of FFS and FFV, and F0 of the others.
#pragma once

#include <array>

#include "decayscan/kernels/real.hpp"

namespace decayscan {

enum class Process { f_fs, f_fv, s_ff, s_ss, s_sv, s_vv, v_ff, v_ss, v_sv, v_vv };

constexpr std::size_t parent_leg(Process process) noexcept {
  if (process == Process::v_sv) return 1;
  return process == Process::s_ff || process == Process::v_ff || process == Process::v_ss ? 2 : 0;
}

constexpr int parent_spin_states(Process process) noexcept {
  if (process >= Process::v_ff) return 3;
  return process <= Process::f_fv ? 2 : 1;
}

constexpr bool has_fermions(Process process) noexcept { return process <= Process::s_ff || process == Process::v_ff; }

constexpr std::size_t kFormFactors = 6;

/// The parent's mass, then the daughters' in the order of the process's name.
template <Real T>
using Masses = std::array<T, 3>;

template <Real T>
using FormFactors = std::array<Complex<T>, kFormFactors>;

}  // namespace decayscan
