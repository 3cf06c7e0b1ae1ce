// The two-body decays that kinematics and the symmetries of a point allow.
#pragma once

#include "decayscan/kernels/spin_sum.hpp"
#include "diagrams/amplitude.hpp"
#include "diagrams/vertex_diagrams.hpp"

namespace decayscan {

/// Signed PDG codes: the parent, then the daughters in ascending order.
using Codes = std::array<int, 3>;

struct Decay {
  Process process = Process::s_ss;
  /// The parent, then the daughters in the order of the process's name.
  std::array<int, 3> fields{};
  Legs legs{};
  Codes codes{};
  /// The decay of the antiparticles, unless it is this one again. Only CP violation gives it another width.
  std::optional<Codes> mirror;
  /// Whether the decay, and its mirror, are asked for.
  std::array<bool, 2> wanted{true, false};
};

/// Whether a daughter is a photon or gluon.
template <Real T>
bool is_radiative(const Theory<T>& theory, const Decay& decay) {
  return theory.field(decay.fields[1]).massless_gauge || theory.field(decay.fields[2]).massless_gauge;
}

/// For each parent whose positive code `wanted` accepts. A decay and its mirror come as one.
template <Real T>
std::vector<Decay> open_decays(const Theory<T>& theory, const std::function<bool(int)>& wanted);

/// Amplitudes between states of definite helicity and colour, scaled so that a width is their sum of squares.
template <Real T>
using Helicities = std::array<Estimate<Complex<T>>, kHelicities * kColourTensors>;

/// The paper's eq. (2.1) with the spin sums of eqs. (2.3) to (2.8), at the external masses.
template <Real T>
class Kinematics {
 public:
  Kinematics(const Theory<T>& theory, const Decay& decay);

  [[nodiscard]] const Masses<T>& masses() const { return masses_; }
  /// The colour and symmetry factor of each colour tensor.
  [[nodiscard]] const std::array<T, kColourTensors>& multiplicity() const { return multiplicity_; }
  /// The relative error of a width from the rounding of the masses. It grows towards the threshold.
  [[nodiscard]] double rounding_error() const { return rounding_error_; }
  [[nodiscard]] Helicities<T> helicities(const Amplitude<T>& amplitude) const;

 private:
  Masses<T> masses_;
  std::array<T, kColourTensors> multiplicity_{}, scale_{};
  HelicityMap<T> spin_{};
  double rounding_error_ = 0;
};

/// The sum of the sizes.
template <Real T>
Estimate<double> length(const Helicities<T>& h) {
  Estimate<double> sum;
  for (const auto& x : h) sum += {magnitude(x.value), x.error};
  return sum;
}

/// The sum of conj(a) b.
template <Real T>
Estimate<Complex<T>> inner_product(const Helicities<T>& a, const Helicities<T>& b) {
  Estimate<Complex<T>> sum;
  for (std::size_t k = 0; k < a.size(); ++k) {
    if (!is_absent(a[k])) sum += conjugated(a[k]) * b[k];
  }
  return sum;
}

template <Real T>
Estimate<T> real_product(const Helicities<T>& a, const Helicities<T>& b) {
  return real_part(inner_product(a, b));
}

}  // namespace decayscan
