// What hadrons need to know of a decay: its width into a meson of any mass.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

namespace decayscan {

/// The colour-singlet current that makes a meson of momentum p and mass m, with the decay constant f:
///
///   vector, axial   <M| qbar gamma^mu (gamma5) q' |0> = f m conj(epsilon^mu)
///   pseudoscalar    <M| qbar gamma^mu gamma5 q' |0> = -i f p^mu,  <M| qbar gamma5 q' |0> = -i f chiral_mass
enum class Current : std::uint8_t { vector, axial, pseudoscalar };

/// One pair of quarks in a meson. A pi+ is {2, -1}, and a pi0 is {2, -2} and {1, -1} with opposite constants.
struct Valence {
  int quark = 0, antiquark = 0;
  /// In GeV.
  double decay_constant = 0;
  /// Of a pseudoscalar: m^2 / (mq + mq').
  double chiral_mass = 0;
};

/// The width of one parent into fixed spectators and a meson of the given mass, with the pairs added coherently.
using MesonWidth = std::function<double(Current, std::span<const Valence>, double mass)>;

}  // namespace decayscan
