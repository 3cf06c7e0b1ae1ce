// Spectral functions of single final states, by their mass in GeV. Free massless quarks have the value 1.
// docs/hadrons.md gives the sources of the fits.
#pragma once

#include "hadrons/integration.hpp"

namespace decayscan {

/// A spin-1 meson, with the decay constant of meson_width.hpp.
struct Resonance {
  double mass, width, decay_constant;
};

/// 4 pi^2 f^2 BR delta(s - m^2), spread by a Breit-Wigner function and the final state's `phase_space`.
RealFunction resonance_shape(const Resonance& resonance, double branching_ratio, const RealFunction& phase_space);

/// The phase space of two pseudoscalars in a P wave: (2 p / mass)^3.
double p_wave(double mass, double m1, double m2);
/// That of a vector and a pseudoscalar: p^3 / mass.
double magnetic_wave(double mass, double m1, double m2);
/// That of three pions from an isoscalar vector, through rho pi.
double rho_pi_wave(double mass);

/// |F|^2 of the isovector and of the strange vector current between two pseudoscalars, with F(0) = 1.
double pion_form_factor_sq(double mass);
double kaon_pion_form_factor_sq(double mass);

/// The isovector vector current into omega pi.
double omega_pi_shape(double mass);
/// The isovector axial current into three pions of all charges.
double three_pion_shape(double mass);

}  // namespace decayscan
