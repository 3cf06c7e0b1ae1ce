// Soft and hard emission of one photon or gluon.
#pragma once

#include "decayscan/kernels/process.hpp"

namespace decayscan {

/// A width that depends on a regulator mass lambda, and its coefficient of ln(lambda^2).
template <Real T>
struct Radiated {
  Estimate<T> width;
  T log{};
};

/// Element k is the width of X -> Y1 Y2 + photon when particle k (in the order of `mass`) is neutral and the other two
/// have charge e Q = 1. It is averaged over the parent's spin, and has no factor for colour or identical daughters.
///
/// With C_i = (e Q_i)^2, or g_s^2 times the Casimir, any emission is the sum over k of element k times
/// (C_i + C_j - C_k) / 2. Element k is computed only if the other two particles are `charged`, and is 0 otherwise.
/// A charged particle needs a mass; a neutral fermion or scalar may be massless.
template <Real T>
std::array<Radiated<T>, 3> emission_dipoles(Process process, const Masses<T>& mass, const FormFactors<T>& tree,
                                            std::array<bool, 3> charged, T lambda_sq);

}  // namespace decayscan
