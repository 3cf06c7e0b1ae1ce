// Sums of squared two-body amplitudes over spins and polarisations, as sums of squares.
#pragma once

#include "decayscan/kernels/process.hpp"

namespace decayscan {

/// m0 - m1 - m2, with a relative error of a rounding or two however small it is.
template <Real T>
T mass_gap(const Masses<T>& mass) noexcept {
  const T& heavy = mass[1] < mass[2] ? mass[2] : mass[1];
  const T& light = mass[1] < mass[2] ? mass[1] : mass[2];
  const T half = mass[0] / 2;
  return heavy < half ? (half - heavy) + (half - light) : (mass[0] - heavy) - light;
}

/// The four factors of the Källén function, in pairs.
template <Real T>
struct ThresholdFactors {
  explicit ThresholdFactors(const Masses<T>& mass) noexcept {
    const T gap = mass_gap(mass);
    const T total = mass[0] + mass[1] + mass[2];
    fermion_plus = (gap + 2 * mass[1]) * total;
    fermion_minus = gap * (gap + 2 * mass[2]);
    pair_plus = gap * total;
    pair_minus = (gap + 2 * mass[1]) * (gap + 2 * mass[2]);
  }

  T fermion_plus, fermion_minus;  ///< (m0 +- m1)^2 - m2^2
  T pair_plus, pair_minus;        ///< m0^2 - (m1 +- m2)^2
};

/// With h_i = sum_j matrix[i][j] F_j, the sum (not the average) of |M|^2 over all spins is that of |h_i|^2, i < count.
template <Real T>
struct HelicityMap {
  int count;
  std::array<std::array<T, 4>, 4> matrix;
};

/// For an open channel. A vector of mass exactly 0 takes only F2 and F3 of FFV, or F1 and F2 of SVV: the Ward identity
/// fixes the others, and forbids S -> S gamma.
template <Real T>
HelicityMap<T> helicity_map(Process process, const Masses<T>& mass) {
  using std::abs;
  using std::sqrt;
  using Row = std::array<T, 4>;
  const auto& [m0, m1, m2] = mass;
  const ThresholdFactors<T> factor(mass);
  const T root_half = sqrt(T(1) / 2);
  const bool pair = process == Process::s_ff;
  const T plus = sqrt(abs(pair ? factor.pair_plus : factor.fermion_plus));
  const T minus = sqrt(abs(pair ? factor.pair_minus : factor.fermion_minus));
  const T kappa = plus * minus;
  switch (process) {
    case Process::f_fs:
    case Process::s_ff: {
      const T even = root_half * plus;
      const T odd = root_half * minus;
      return {2, {Row{even, even, 0, 0}, Row{odd, -odd, 0, 0}}};
    }
    case Process::f_fv: {
      if (m2 == 0) return {2, {Row{0, 0, kappa / 2, kappa / 2}, Row{0, 0, kappa / 2, -kappa / 2}}};
      const auto longitudinal = [&](const T& root, const T& masses, const T& other_sq, int parity) {
        const T current = root_half * root / mass[2] * masses;
        const T dipole = root_half * root / mass[2] * other_sq / 2;
        return Row{current, parity * current, dipole, parity * dipole};
      };
      return {4,
              {Row{minus, minus, 0, 0}, Row{plus, -plus, 0, 0}, longitudinal(minus, m0 + m1, factor.fermion_plus, 1),
               longitudinal(plus, m0 - m1, factor.fermion_minus, -1)}};
    }
    case Process::s_ss:
      return {1, {Row{1, 0, 0, 0}}};
    case Process::s_sv:
      if (m2 == 0) break;
      return {1, {Row{kappa / m2, 0, 0, 0}}};
    case Process::s_vv: {
      const Row odd{0, 0, root_half * kappa, 0};
      if (m1 == 0 || m2 == 0) return {2, {Row{0, root_half * kappa, 0, 0}, odd}};
      const Row longitudinal{1 + factor.pair_plus / (2 * m1 * m2), kappa / m1 * kappa / (4 * m2), 0, 0};
      return {3, {Row{2 * root_half, 0, 0, 0}, odd, longitudinal}};
    }
  }
  return {0, {}};
}

}  // namespace decayscan
