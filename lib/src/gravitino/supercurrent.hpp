// The vertex of a fermion, a boson and a gravitino of spin 3/2 on its shell, where gamma.psi = 0:
//
//   L = -(sqrt(2) / M) psibar^mu [D_mu phi* chi_L + D_mu phi chi_R + F_{nu mu} gamma^nu (lambda_R - lambda_L) /
//   sqrt(2)]
//
// M is the reduced Planck mass. A massive vector V comes in through F, and through D phi, which holds m V.
#pragma once

#include <array>
#include <complex>

namespace decayscan {

/// How much of the same superfields an incoming fermion and an incoming boson hold, for the left- and the right-handed
/// fermion.
struct SuperfieldOverlap {
  /// Of chiral superfields. For a vector, the boson is its Goldstone boson.
  std::array<std::complex<double>, 2> chiral{};
  /// Of vector superfields.
  std::array<std::complex<double>, 2> gauge{};
};

/// A decay of a fermion to a boson and the gravitino, or of a boson to a fermion and the gravitino.
struct GravitinoDecay {
  SuperfieldOverlap overlap;
  bool parent_is_fermion = false, boson_is_vector = false;
  double parent_mass = 0, partner_mass = 0, gravitino_mass = 0;
  /// The parent's mass less the others, which is kept apart for its digits.
  double gap = 0;

  /// Exact in all three masses; 0 if it is closed.
  [[nodiscard]] double width() const;
};

}  // namespace decayscan
