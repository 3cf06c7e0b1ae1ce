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

constexpr std::size_t kHelicities = 7;

/// With h_i = sum_j matrix[i][j] F_j, the sum (not the average) of |M|^2 over all spins is that of |h_i|^2, i < count.
template <Real T>
struct HelicityMap {
  int count;
  std::array<std::array<T, kFormFactors>, kHelicities> matrix;
};

/// For an open channel. A vector of mass exactly 0 is transverse. It takes only F2 and F3 of FFV, or F1 and F2 of SVV:
/// the Ward identity fixes the others, and forbids S -> S gamma.
template <Real T>
HelicityMap<T> helicity_map(Process process, const Masses<T>& mass);

}  // namespace decayscan
