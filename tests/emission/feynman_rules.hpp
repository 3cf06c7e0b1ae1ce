// Amplitudes from explicit spinors, polarisation vectors and Feynman rules. They share no algebra with the kernels.
#pragma once

#include "decayscan/kernels/process.hpp"

namespace feynman {

using Vector = std::array<double, 4>;

/// The momenta of the parent (incoming) and of the two daughters (outgoing).
using Momenta = std::array<Vector, 3>;

/// e Q of the parent and of the two daughters.
using Charges = std::array<double, 3>;

struct Decay {
  decayscan::Process process;
  decayscan::Masses<double> mass;
  decayscan::FormFactors<double> form;
};

double dot(const Vector& a, const Vector& b);

/// A system of invariant mass `energy` at rest splits into the daughters, the first at this angle to the z axis.
Momenta split(const Decay& decay, double energy, double cosine);

/// |M|^2 of the two-body decay, summed over all spins.
double spin_sum(const Decay& decay);

/// The same with a photon of momentum k, in unitary gauge.
double spin_sum(const Decay& decay, const Charges& charge, const Momenta& momentum, const Vector& k);

}  // namespace feynman
