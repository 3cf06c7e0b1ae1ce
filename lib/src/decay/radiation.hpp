// Photon and gluon emission from the external legs of a decay.
#pragma once

#include "decay/decay.hpp"
#include "decayscan/kernels/real_emission.hpp"

namespace decayscan {

template <Real T>
class Radiation {
 public:
  Radiation(const Theory<T>& theory, const Decay& decay, const Kinematics<T>& kinematics);

  /// Then the emission has a collinear divergence, and real_emission() must not be called.
  [[nodiscard]] bool has_massless_charge() const;
  /// The first term of the Sommerfeld factor, pi alpha / v, for the force between the daughters.
  [[nodiscard]] double coulomb_term() const;
  [[nodiscard]] Radiated<T> real_emission(const Amplitude<T>& tree) const;

 private:
  /// -T_i.T_j times the squared coupling, for the pair without particle k.
  [[nodiscard]] Estimate<T> dipole_strength(std::size_t k) const;

  const Theory<T>& theory_;
  const Decay& decay_;
  const Kinematics<T>& kinematics_;
  /// The squared coupling times the Casimir, summed over the massless vectors.
  std::array<Estimate<T>, 3> casimir_{};
  std::array<bool, 3> charged_{};
};

}  // namespace decayscan
