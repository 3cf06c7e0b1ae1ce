// Photons and gluons on the external legs of a decay: their emission, and the logarithms of their exchange.
#pragma once

#include "decay/decay.hpp"
#include "decayscan/kernels/real_emission.hpp"

namespace decayscan {

template <Real T>
struct Emission {
  /// From colourless and from coloured massless vectors.
  Estimate<T> photon, gluon;
  /// The coefficient of the logarithm of the squared regulator mass.
  T log{};
};

/// Multiples of the tree-level amplitude.
template <Real T>
struct SoftLogarithms {
  Estimate<T> vertex, wave;
};

template <Real T>
class Radiation {
 public:
  /// Only the charges and colours of the three fields matter, and the masses are given in their order.
  Radiation(const Theory<T>& theory, const std::array<int, 3>& fields);

  /// Then the emission has a collinear divergence, and real_emission() must not be called.
  [[nodiscard]] bool has_massless_charge(const Masses<T>& masses) const;
  /// The first term of the Sommerfeld factor, pi alpha / v, for the force between the two lighter particles.
  [[nodiscard]] double coulomb_term(const Masses<T>& masses) const;
  [[nodiscard]] Emission<T> real_emission(Process process, const Kinematics<T>& kinematics,
                                          const Amplitude<T>& tree) const;

  /// The part of the one-loop amplitude that real emission at these masses cancels.
  [[nodiscard]] SoftLogarithms<T> soft_logarithms(const Masses<T>& masses, Layer layer, IrCounterterm kind) const;

 private:
  using Casimirs = std::array<Estimate<T>, 3>;

  /// -T_i.T_j times the squared coupling, for the pair without particle k.
  static Estimate<T> dipole_strength(const Casimirs& casimirs, std::size_t k);

  const Theory<T>& theory_;
  std::array<int, 3> fields_;
  /// The squared coupling times the Casimir, summed over some massless vectors.
  Casimirs photon_{}, gluon_{}, both_{};
  std::array<bool, 3> charged_{};
};

}  // namespace decayscan
